// Events and steps as lines of JSON. It knows no kind of event or command, only that frames are in hex.
import { quote } from '../../../base/text-file.js';
import type { ControllerEvent, Step } from '../../controller.js';

const HEX = /^[0-9a-f]*$/i;

export type LineEvent = ControllerEvent | { readonly type: 'end' };

/** A step, or the failure of one controller in a program that goes on serving the others. */
export type Answer = Step & { readonly error?: unknown };

export function encodeEvent(id: number, nowMs: number, event: LineEvent): string {
  return JSON.stringify({ id, nowMs, event }, function (this: Record<string, unknown>, key, value: unknown) {
    // `value` is of no use for a Buffer, whose toJSON has been called.
    const original = this[key];
    return original instanceof Uint8Array ? Buffer.from(original).toString('hex') : value;
  });
}

/** Throws unless the line is an answer to that controller. The session checks the commands. */
export function decodeAnswer(line: string, id: number): Answer {
  const parsed = parse(line);
  if (!isObject(parsed) || !(Array.isArray(parsed.commands) || parsed.error)) {
    throw new Error(
      `the program answered ${quote(line)}. Answer each event with one line of JSON, as in {"commands": []}, and print anything else to standard error`,
    );
  }
  revive(parsed);
  const { id: answered = id, ...answer } = parsed;
  if (answered !== id)
    throw new Error(`the program answered for the ID ${JSON.stringify(answered)}, and was asked for ${id}`);
  return answer as unknown as Answer;
}

function parse(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

/** Turns frames into bytes. Null is how most languages write what is left out. */
function revive(object: Record<string, unknown>): void {
  for (const key in object) {
    const value = object[key];
    if (value === null) delete object[key];
    else if (key === 'frame') object[key] = bytesOf(value);
    else if (isObject(value)) revive(value);
  }
}

function bytesOf(hex: unknown): Uint8Array {
  if (typeof hex === 'string' && hex.length % 2 === 0 && HEX.test(hex))
    return new Uint8Array(Buffer.from(hex, 'hex'));
  throw new Error(`the program gave the frame ${quote(String(hex))}. Write each byte as two hex digits`);
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null;
}
