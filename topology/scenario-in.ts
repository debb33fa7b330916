// scenario.in: when the run ends, and what the stations of a topology.in send.
import { TreeswitchError } from '../base/error.js';
import { checkedSeconds } from './limits.js';
import type { TimedAction, Topology } from './model.js';
import { RecordFile } from './records.js';
import { macOf } from './topology-in.js';

const FORMS = {
  end_time: ['time'],
  num_station_sends: ['count'],
  station_send: ['sending MAC', 'source MAC', 'destination MAC', 'length', 'time'],
} as const;

export interface Scenario {
  readonly endMs: number;
  /** In order of time, those after the end included. */
  readonly sends: readonly TimedAction[];
}

/** `file` is for messages. */
export function parseScenarioIn(text: string, file: string, topology: Topology): Scenario {
  if (!topology.numbering) {
    throw new TreeswitchError(
      `${file}: a scenario goes with a topology.in file, which ${topology.name} is not. List events in a YAML topology instead`,
    );
  }
  const { macCount } = topology.numbering;
  const stations = new Map(topology.hosts.map(({ name, mac }) => [mac, name]));
  const records = new RecordFile(text, file, FORMS);
  const end = records.one('end_time');
  const endMs = end.blame(() => checkedSeconds(end.values[0]!));
  const sends = records.counted('station_send', 'num_station_sends', 'events').map((record): TimedAction => {
    const macAt = (field: number): string =>
      macOf(record.index(field, macCount, 'station with the MAC', `the topology has ${macCount} MACs`));
    const host = stations.get(macAt(0));
    if (!host) throw record.fault(`MAC ${record.digits(0)} is a bridge's port. Only a station can send`);
    const length = record.count(3, 'bytes in a frame');
    return {
      atMs: record.blame(() => checkedSeconds(record.values[4]!)),
      action: { type: 'send', host, source: macAt(1), destination: macAt(2), length },
    };
  });
  return { endMs, sends: sends.sort((a, b) => a.atMs - b.atMs) };
}
