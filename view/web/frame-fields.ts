// A frame's fields in words, with the names of the switches and hosts in them.
import type { Topology } from '../../topology/model.js';
import { idWithName } from '../../topology/explain/names.js';
import { decodeControl, flagWords } from '../../wire/control.js';
import { BROADCAST, DESTINATION, readMac, SOURCE } from '../../wire/ethernet.js';
import { decodeMstBpdu, instanceOf, isMstBpdu } from '../../wire/mst-bpdu.js';
import { decodeTag, describeTag } from '../../wire/tag.js';
import { formatPortId } from '../../wire/vector.js';

type Fields = [name: string, value: string][];

export function ethernetFields(frame: Uint8Array, { hosts, switches }: Topology): Fields {
  const address = (at: number): string => {
    const mac = readMac(frame, at);
    const owner = hosts.find((host) => host.mac === mac) ?? switches.find(({ config }) => config.mac === mac);
    const name =
      owner?.name ?? (mac === BROADCAST ? 'broadcast' : mac === '01:80:c2:00:00:00' && 'all bridges');
    return name ? `${mac} (${name})` : mac;
  };
  return [
    ['Destination', address(DESTINATION)],
    ['Source', address(SOURCE)],
    ['Tag', describeTag(decodeTag(frame))],
    ['Length', `${frame.length} bytes`],
  ];
}

/** Empty unless it is a BPDU or a PPDU with a vector. */
export function bpduFields(frame: Uint8Array, topology: Topology): Fields {
  const message = decodeControl(frame);
  if (!message || !('vector' in message)) return [];
  const named = (id: string): string => idWithName(topology, id);
  const whole = decodeMstBpdu(frame);
  const mst = whole && isMstBpdu(whole) ? whole.mst : undefined;
  const { rootId, rootPathCost, bridgeId, portId } = message.vector;
  const fields: Fields = [
    ['Root', named(rootId)],
    ['Root path cost', String(rootPathCost)],
    ['Sender', named(mst?.bridgeId ?? bridgeId)],
    ["Sender's port", formatPortId(portId)],
  ];
  if (message.kind === 'ppdu') return [...fields, ['Sequence', String(message.sequence)]];
  const { messageAgeS, maxAgeS, helloS, forwardDelayS } = message.times;
  if (message.kind === 'rst') fields.push(["Port's role", message.role]);
  fields.push(
    ['Flags', flagWords(message).join(', ') || 'none'],
    ['Message age', `${Number(messageAgeS.toFixed(2))} s`],
    ['Timers', `hello ${helloS} s, max age ${maxAgeS} s, forward delay ${forwardDelayS} s`],
  );
  if (!mst) return fields;
  return [
    ...fields,
    ['Region', `${mst.region.name}, revision ${mst.region.revision}`],
    ['Regional root', `${named(bridgeId)}, cost ${mst.internalCost}`],
    ...mst.instances.map((each): Fields[number] => [
      `Instance ${instanceOf(each)}`,
      [`root ${named(each.regionalRootId)}`, `cost ${each.internalCost}`, ...flagWords(each)].join(', '),
    ]),
  ];
}
