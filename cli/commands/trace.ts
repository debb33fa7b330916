import { Command, Option } from 'commander';
import { checkedNumber } from '../../dataplane/config/config.js';
import { parsePacketWords } from '../../dataplane/config/rule-line.js';
import { quote } from '../../base/text-file.js';
import { formatTable } from '../../base/table.js';
import { withClient } from '../../rpc/client.js';
import { TreeswitchError } from '../../base/error.js';
import { toHex } from '../../wire/bytes.js';
import { BROADCAST, parseMac, SOURCE } from '../../wire/ethernet.js';
import { encodePacket } from '../../wire/packet.js';
import { decodeTag, describeTag, extensionOf, pushTag, type TagStyle, tpidOf } from '../../wire/tag.js';
import { targetOf, type TargetOptions, withTargetOptions } from '../options.js';

type Options = TargetOptions & { readonly vlan?: string; readonly hex?: string; readonly json?: boolean };

function addressOf(text: string): string {
  const mac = text === 'broadcast' ? BROADCAST : parseMac(text);
  if (mac) return mac;
  throw new TreeswitchError(`${quote(text)} is no address. Write it like de:ad:be:ef:03:05, or "broadcast"`);
}

function frameOf(
  source: string | undefined,
  destination: string | undefined,
  headers: readonly string[],
  hex: string | undefined,
): Uint8Array {
  if (source && destination && hex === undefined) {
    return encodePacket({
      dst: addressOf(destination),
      src: addressOf(source),
      ...parsePacketWords(headers),
    });
  }
  if (source || hex === undefined)
    throw new TreeswitchError('give either a source and a destination, or --hex');
  const digits = hex.replace(/[\s:]/g, '');
  if (/^([\da-f]{2})+$/i.test(digits)) return Buffer.from(digits, 'hex');
  throw new TreeswitchError(`${quote(hex)} is no frame. Write two hex digits a byte`);
}

/** The frame as another switch of this style would send it. */
function tagged(frame: Uint8Array, vlan: number, style: TagStyle): Uint8Array {
  return pushTag(frame, {
    tpid: tpidOf(style),
    vlan,
    top: style === 'poli' ? extensionOf(frame, SOURCE) : 0,
  });
}

export default withTargetOptions(new Command('trace'))
  .description('say what a running switch would do with a frame, and why')
  .argument('<port>', 'where the frame arrives')
  .argument('[source]', 'its source address')
  .argument('[destination]', 'its destination address, or "broadcast"')
  .argument('[headers...]', 'for rules to match, as in ip-dst=10.0.0.2 proto=tcp dst-port=23')
  .option('--vlan <vlan>', "tag it, in the switch's own style")
  .addOption(new Option('--hex <bytes>', 'the whole frame, in place of the addresses').conflicts('vlan'))
  .option('--json', 'print JSON')
  .action(
    async (
      name: string,
      port: string,
      source: string | undefined,
      destination: string | undefined,
      headers: string[],
      options: Options,
    ) => {
      const frame = frameOf(source, destination, headers, options.hex);
      const vlan = options.vlan === undefined ? undefined : checkedNumber('VLAN', options.vlan);
      const result = await withClient(await targetOf(name, options), async (client) => {
        if (vlan === undefined) return client.trace(port, frame);
        const { bridge } = await client.status({ macTable: false });
        return client.trace(port, tagged(frame, vlan, bridge.tag as TagStyle));
      });

      const egress = result.egress.map(({ port, frame }) => ({
        port,
        tag: decodeTag(frame) ?? null,
        hex: toHex(frame),
      }));
      if (options.json) return console.log(JSON.stringify({ ...result, egress }, null, 2));
      console.log(`${result.action}${result.dropReason && ` (${result.dropReason})`}: ${result.explanation}`);
      if (egress.length > 0)
        console.log(
          formatTable(
            egress.map(({ port, tag }) => [port, describeTag(tag ?? undefined)]),
            '  ',
          ),
        );
    },
  );
