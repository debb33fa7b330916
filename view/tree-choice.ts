// Which of a network's trees a picture or a page shows.
import { TreeswitchError } from '../base/error.js';
import { quote } from '../base/text-file.js';
import { checkedNumber } from '../dataplane/config/config.js';
import { instanceOfVlan, statusIn } from '../proto/instances.js';
import type { Status } from '../proto/model.js';
import type { Topology } from '../topology/model.js';
import type { NetworkView } from '../topology/network-view.js';
import { vlanGroups } from '../topology/vlan-groups.js';
import type { TreeChoice, Trees } from './web/messages.js';

/** What there is to choose from: nothing without instances. The VLANs are the access ports', and one of each group. */
export function treesIn(topology: Topology): Trees | undefined {
  const configs = topology.switches.map(({ config }) => config);
  const sorted = (numbers: number[]): number[] => [...new Set(numbers)].sort((a, b) => a - b);
  const instances = sorted(configs.flatMap(({ region }) => region?.instances.map(({ id }) => id) ?? []));
  const untagged = configs.flatMap(({ ports }) => ports.flatMap(({ untaggedVlan }) => untaggedVlan || []));
  return instances.length === 0
    ? undefined
    : { instances, vlans: sorted([...vlanGroups(topology), ...untagged]) };
}

/** From a word such as `msti2` or `vlan20`. */
export function parseChoice(topology: Topology, word: string): TreeChoice {
  const [, kind, number = ''] = /^(msti|vlan)(.*)$/i.exec(word) ?? [];
  if (!kind) throw new TreeswitchError(`${quote(word)} names no tree. Write it like msti2 or vlan20`);
  if (kind.toLowerCase() === 'vlan') return { vlan: checkedNumber('VLAN', number) };
  const choice = { instance: number === '0' ? 0 : checkedNumber('instance', number) };
  checkChoice(topology, choice);
  return choice;
}

function checkChoice(topology: Topology, { instance }: TreeChoice): void {
  const known = treesIn(topology)?.instances ?? [];
  if (!instance || known.includes(instance)) return;
  throw new TreeswitchError(
    `${topology.name} has no instance ${instance}. It has ${known.join(', ') || 'none'}`,
    'not-found',
  );
}

/** 0 is the CIST, which also stands in for an instance that the switch lacks. */
export function chosenInstance(status: Status, { instance = 0, vlan }: TreeChoice): number {
  const chosen = vlan === undefined ? instance : instanceOfVlan(status.bridge, vlan);
  return statusIn(status, chosen) === status ? 0 : chosen;
}

/** The network with each switch as it is in the chosen tree, whose name is added to the network's. */
export function chosenView(view: NetworkView, choice: TreeChoice): NetworkView {
  if (!choice.vlan && !choice.instance) return view;
  checkChoice(view.topology, choice);
  const name = `${view.topology.name}, ${choice.vlan ? `VLAN ${choice.vlan}` : `instance ${choice.instance}`}`;
  const statuses = Array.from(
    view.statuses,
    ([name, status]) => [name, statusIn(status, chosenInstance(status, choice))] as const,
  );
  return { ...view, topology: { ...view.topology, name }, statuses: new Map(statuses) };
}
