// topology.in: numbered bridges and stations on shared segments.
import { accessPort } from '../dataplane/config/config.js';
import { hostMac, switchMac } from './addresses.js';
import { TopologyBuilder } from './builder.js';
import type { Endpoint, NumberedBridge, Topology } from './model.js';
import { type FileRecord, RecordFile, Unique } from './records.js';

const FORMS = {
  num_of_bridges: ['count'],
  num_of_segments: ['count'],
  num_of_stations: ['count'],
  bridge: ['bridge number', 'bridge ID', 'number of ports'],
  port: ['MAC', 'port ID', 'bridge number', 'segment number'],
  station: ['MAC', 'station ID', 'segment number'],
} as const;

const MAX_PRIORITY = 65535;

interface Bridge {
  readonly record: FileRecord;
  readonly number: number;
  readonly id: string;
  readonly portCount: number;
  /** In the file's order. */
  readonly ports: { readonly record: FileRecord; readonly id: number; readonly segment: number }[];
}

/** Whether the first word, after any comments, is one of this format's. */
export function isTopologyIn(text: string): boolean {
  for (const [word] of text.matchAll(/#.*|[^\s#]+/g)) {
    if (!word.startsWith('#')) return Object.hasOwn(FORMS, word.toLowerCase());
  }
  return false;
}

/** `file` is for messages, and `name` becomes the topology's. */
export function parseTopologyIn(text: string, file: string, name: string): Topology {
  const records = new RecordFile(text, file, FORMS);
  const unique = new Unique();
  const bridges = readBridges(records, unique);
  const stationRecords = records.counted('station', 'num_of_stations', 'hosts');
  const segmentCount = records.one('num_of_segments').count(0, 'links');
  const segmentOf = (record: FileRecord, field: number): number =>
    record.index(field, segmentCount, 'segment', `num_of_segments is ${segmentCount}`);

  const byNumber = new Map(bridges.map((bridge) => [bridge.number, bridge]));
  for (const record of records.all('port')) {
    const bridge = byNumber.get(
      record.index(2, bridges.length, 'bridge', `num_of_bridges is ${bridges.length}`),
    )!;
    const id = record.index(
      1,
      bridge.portCount,
      'port',
      `bridge ${bridge.number} has ${bridge.portCount} ports`,
    );
    unique.claim(record, `bridge ${bridge.number}'s port`, id);
    bridge.ports.push({ record, id, segment: segmentOf(record, 3) });
  }
  for (const { record, number, portCount, ports } of bridges) {
    if (ports.length === portCount) continue;
    throw record.fault(
      `bridge ${number} has ${portCount} ports, but the file lists ${ports.length}. Make them agree`,
    );
  }

  const macCount = records.all('port').length + stationRecords.length;
  for (const record of [...records.all('port'), ...stationRecords].sort((a, b) => a.line - b.line)) {
    unique.claim(record, 'MAC', record.index(0, macCount, 'MAC', `there are ${macCount} ports and stations`));
  }

  const builder = new TopologyBuilder();
  const segments = Array.from({ length: segmentCount }, (): Endpoint[] => []);
  const attachments = segments.map(() => 0);
  for (const { ports } of bridges) for (const { segment } of ports) attachments[segment]!++;
  for (const record of stationRecords) attachments[segmentOf(record, 2)]!++;
  const numbered = addBridges(builder, bridges, segments, attachments);
  for (const record of stationRecords) {
    const id = record.index(
      1,
      stationRecords.length,
      'station',
      `num_of_stations is ${stationRecords.length}`,
    );
    unique.claim(record, 'station ID', id);
    segments[segmentOf(record, 2)]!.push(builder.addHost(`h${id}`, { mac: macOf(Number(record.digits(0))) }));
  }
  segments.forEach((ends, number) => builder.addLink(ends, { name: `seg${number}` }));
  return { ...builder.build(name), numbering: { bridges: numbered, macCount } };
}

/** The address that stands for one of the file's MACs. */
export function macOf(number: number): string {
  return hostMac(number);
}

/** The reverse of `macOf`. Undefined for any other address. */
export function numberOfMac(mac: string): number | undefined {
  const number = parseInt(mac.slice(-8).replaceAll(':', ''), 16);
  return macOf(number) === mac ? number : undefined;
}

function readBridges(records: RecordFile<keyof typeof FORMS>, unique: Unique): Bridge[] {
  const lines = records.counted('bridge', 'num_of_bridges', 'switches');
  if (lines.length === 0) throw records.one('num_of_bridges').fault('there are no bridges. Add at least one');
  return lines.map((record) => {
    const number = record.index(0, lines.length, 'bridge', `num_of_bridges is ${lines.length}`);
    const [id, portCount] = [record.digits(1), record.count(2, 'switch ports')];
    unique.claim(record, 'bridge', number);
    unique.claim(record, 'bridge ID', id);
    if (portCount < 2) throw record.fault(`a bridge has at least 2 ports, not ${portCount}. Add one`);
    return { record, number, id, portCount, ports: [] };
  });
}

function addBridges(
  builder: TopologyBuilder,
  bridges: readonly Bridge[],
  segments: readonly Endpoint[][],
  attachments: readonly number[],
): NumberedBridge[] {
  // Only the order of the IDs matters. Where they all fit, they are the priorities, and else their ranks are.
  const sorted = bridges.map(({ id }) => id).sort((a, b) => a.length - b.length || (a < b ? -1 : 1));
  const fit = Number(sorted.at(-1)) <= MAX_PRIORITY;
  const priorities = new Map(sorted.map((id, rank) => [id, fit ? Number(id) : rank]));
  return bridges.map(({ number, id, ports }) => {
    const name = `b${number}`;
    builder.addSwitch(name, { priority: priorities.get(id)!, mac: switchMac(number), ageingS: 0 });
    for (const { record, id, segment } of ports.toSorted((a, b) => a.id - b.id)) {
      const link = attachments[segment] === 2 ? undefined : 'shared';
      const config = { ...accessPort(`p${id}`, 1), cost: 1, edge: false, link } as const;
      segments[segment]!.push(record.blame(() => builder.addPort(name, () => config)));
    }
    return { name, id, ports: ports.map((port) => port.id) };
  });
}
