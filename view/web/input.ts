// What a request may say. Anything else is refused before the lab hears of it.
import type { IncomingMessage } from 'node:http';
import { z } from 'zod';
import { checkedNumber } from '../../dataplane/config/config.js';
import { quote } from '../../base/text-file.js';
import { TreeswitchError } from '../../base/error.js';
import { PROTOCOL_NAMES } from '../../proto/model.js';
import type { HostPair, PageAction, TreeChoice } from './messages.js';

const MAX_BODY_BYTES = 4096;

const name = z.string().min(1);
/** Checked here, because the contract's 32 bits would wrap a wrong number into a valid one. */
const setting = (what: Parameters<typeof checkedNumber>[0]): z.ZodType<number> =>
  z.number().transform((value) => checkedNumber(what, value));

export const ACTION: z.ZodType<PageAction> = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('link'), link: name, up: z.boolean() }),
  z.strictObject({ type: z.enum(['switch', 'controller']), switch: name, running: z.boolean() }),
  // The lab would take the path of a module here too, and run it.
  z.strictObject({ type: z.literal('swap'), switch: name, protocol: z.enum(PROTOCOL_NAMES) }),
  z.strictObject({ type: z.literal('priority'), switch: name, priority: setting('bridge priority') }),
  z.strictObject({ type: z.literal('cost'), switch: name, port: name, cost: setting('cost') }),
  z.strictObject({
    type: z.literal('instance'),
    switch: name,
    instance: setting('instance'),
    port: name.optional(),
    priority: setting('instance priority').optional(),
    cost: setting('cost').optional(),
  }),
  z.strictObject({ type: z.literal('port'), switch: name, port: name, up: z.boolean() }),
]);

export const HOST_PAIR: z.ZodType<HostPair> = z.strictObject({ from: name, to: name });
export const SWITCH_QUERY = z.object({ name });
const tree = z.coerce.number().int().min(0).max(4094);
export const TREE_QUERY: z.ZodType<TreeChoice> = z.object({
  instance: tree.optional(),
  vlan: tree.min(1).optional(),
});
export const TIME_QUERY = z.object({ atMs: z.coerce.number().min(0).default(0) });

export function checked<T>(schema: z.ZodType<T>, input: unknown): T {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const { path, message } = result.error.issues[0]!;
  throw new TreeswitchError(
    `${path.length > 0 ? quote(path.join('.')) : 'the request'} is wrong. ${message}`,
  );
}

export async function readJson(request: IncomingMessage): Promise<unknown> {
  // No form, and no script on another origin, can send this type without asking first.
  if (!/^application\/json\b/i.test(request.headers['content-type'] ?? '')) {
    throw new TreeswitchError('the body is not marked as JSON. Send Content-Type: application/json');
  }
  const chunks: Buffer[] = [];
  let bytes = 0;
  for await (const chunk of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    bytes += chunk.length;
    if (bytes > MAX_BODY_BYTES)
      throw new TreeswitchError(`the body is over ${MAX_BODY_BYTES} bytes. Send less`);
    chunks.push(chunk);
  }
  try {
    return JSON.parse(new TextDecoder().decode(Buffer.concat(chunks)));
  } catch {
    throw new TreeswitchError('the body is not valid JSON. Send one object, in UTF-8');
  }
}
