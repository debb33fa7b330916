// Controllers know bridges by their IDs and ports by their numbers. Whoever has the topology can say who is meant.
import { bridgeIdOf, portNumberOf } from '../../wire/vector.js';
import type { Topology } from '../model.js';
import { numberOfMac } from '../topology-in.js';

const BRIDGE_ID = /\b([0-9a-f]{4}\.[0-9a-f]{12})\b/g;

const namesByAddress = new WeakMap<Topology, Map<string, string>>();

/** The switch that has this bridge ID, or had it under another priority. */
export function switchWithId(topology: Topology, bridgeId: string): string | undefined {
  if (!namesByAddress.has(topology)) {
    const pairs = topology.switches.map(
      ({ name, config }) => [config.mac.replaceAll(':', ''), name] as const,
    );
    namesByAddress.set(topology, new Map(pairs));
  }
  return namesByAddress.get(topology)!.get(bridgeId.slice(5));
}

/** As in `000a.defec8ed0100 (switch1)`. */
export function idWithName(topology: Topology, bridgeId: string): string {
  const name = switchWithId(topology, bridgeId);
  return name ? `${bridgeId} (${name})` : bridgeId;
}

/** A reason with names in it. An ID stays where it is compared, since there its value is the point. */
export function withNames(
  topology: Topology,
  reason: string,
  /** Of the switch that speaks, in the order of their numbers. */
  ports: readonly { readonly name: string; readonly number?: number }[] = [],
): string {
  return reason
    .replace(/\bport (\d+)(?='s)/g, (whole, digits: string) => {
      return ports.find(({ number }, at) => (number ?? at + 1) === Number(digits))?.name ?? whole;
    })
    .replace(BRIDGE_ID, (_, id: string, at: number, text: string) => {
      const compared = text.endsWith('< ', at) || text.startsWith(' <', at + id.length);
      return compared ? idWithName(topology, id) : (switchWithId(topology, id) ?? id);
    });
}

/** Returns what puts a topology.in's own numbers in place of the IDs and addresses in a text. */
export function renumbering({ numbering, switches }: Topology): (text: string) => string {
  if (!numbering) return (text) => text;
  const ids = new Map(
    switches.map(({ config }, index) => [
      bridgeIdOf(config.priority, config.mac),
      numbering.bridges[index]!.id,
    ]),
  );
  const port = (id: string): string => `p${portNumberOf(parseInt(id, 16)) - 1}`;
  return (text) =>
    text
      .replace(/(?<=port )[0-9a-f]{4}\b/g, port)
      .replace(/(?<=port ID: )(\w+) < (\w+)/, (_, a: string, b: string) => `${port(a)} < ${port(b)}`)
      .replace(/(?<=port )\d+(?='s)/, (number) => `p${Number(number) - 1}`)
      .replace(/\b[0-9a-f]{4}\.[0-9a-f]{12}\b/g, (id) => ids.get(id) ?? id)
      .replace(/\b[0-9a-f]{2}(:[0-9a-f]{2}){5}\b/g, (mac) => String(numberOfMac(mac) ?? mac));
}
