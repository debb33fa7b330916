// A finished run in words, or as JSON.
import { steersByRules } from '../topology/fabric-faults.js';
import type { Topology } from '../topology/model.js';
import { renumbering, withNames } from '../topology/explain/names.js';
import type { NetworkView } from '../topology/network-view.js';
import { TopologyIndex } from '../topology/topology-index.js';
import { Explainer, formatWhy, type Why } from '../topology/explain/why.js';
import { formatBridge, reportBridges } from './bridge-report.js';
import type { Outcome, Plan } from './run.js';
import { describeViolation, formatTime } from './simulation.js';
import type { SimEvent } from './timeline.js';

export function formatRun(plan: Plan, outcome: Outcome, why = false): string {
  const whys = why ? contestedPorts(outcome.view).map(formatWhy) : [];
  return [...reportBridges(outcome.view).map(formatBridge), ...whys, formatVerdict(plan, outcome)].join(
    '\n\n',
  );
}

/** Every port but those that face hosts alone. */
function contestedPorts(view: NetworkView): Why[] {
  const explainer = new Explainer(view);
  const index = new TopologyIndex(view.topology);
  return [...view.statuses]
    .flatMap(([node, { ports }]) => ports.map(({ name }) => ({ node, port: name })))
    .filter((end) => index.peersOf(end).some(({ node }) => index.switches.has(node)))
    .map((end) => explainer.why(end));
}

export function runAsJson(outcome: Outcome, events: readonly SimEvent[] | undefined, why = false): string {
  const { view, convergedMs = null, convergenceMs = null, treeChecked, violations } = outcome;
  const bridges = reportBridges(view);
  return toJson({
    timeMs: view.timeMs,
    convergedMs,
    convergenceMs,
    treeChecked,
    violations,
    bridges,
    events,
    why: why ? contestedPorts(view) : undefined,
  });
}

function formatVerdict({ topology, skipped }: Plan, outcome: Outcome): string {
  const { view, convergedMs, convergenceMs, treeChecked, violations } = outcome;
  const lines = [`The tables above are at ${formatTime(view.timeMs)}.`];
  if (skipped > 0)
    lines.push(`${skipped} ${skipped === 1 ? 'event comes' : 'events come'} after that, and did not happen.`);
  if (convergedMs !== undefined && convergenceMs !== undefined) {
    const faulted = topology.events.some(({ action }) => action.type !== 'send');
    const since = faulted ? `, ${formatTime(convergenceMs)} after the last fault or change` : '';
    const late = convergedMs > view.timeMs ? ' That is after the end, so the tables are not final.' : '';
    lines.push(`Converged at ${formatTime(convergedMs)}${since}.${late}`);
    if (!treeChecked) lines.push('The tree was not checked, because a link still fails one way.');
  }
  const verdict = [...view.statuses.values()].some(steersByRules)
    ? 'no black hole'
    : 'the tree is the right one';
  if (violations.length === 0) lines.push(treeChecked ? `No loop, and ${verdict}.` : 'No loop.');
  lines.push(...violations.map((violation) => `VIOLATION: ${describeViolation(violation)}`));
  const outgrown = [...view.statuses.values()].some(
    ({ protocol, bridge }) =>
      ['stp', 'rstp', 'mstp'].includes(protocol) && view.statuses.size > bridge.maxAgeS,
  );
  if (outgrown && violations.some(({ kind }) => kind === 'wrong-tree' || kind === 'unsettled')) {
    lines.push(
      'STP and RSTP reach at most max-age hops from the root, and MSTP 19 within a region. If this network is wider, use pstp.',
    );
  }
  return lines.join('\n');
}

/** Returns what words an event for people. A BPDU keeps the IDs that it has on the wire. */
export function wordingOf(topology: Topology): (event: SimEvent) => string {
  const renumber = renumbering(topology);
  const ports = new Map(topology.switches.map(({ name, config }) => [name, config.ports]));
  return ({ kind, node, text }) =>
    topology.numbering || (kind !== 'role' && kind !== 'root')
      ? renumber(text)
      : withNames(topology, text, ports.get(node));
}

export function formatEvent({ timeMs, kind, node, port, text }: SimEvent): string {
  const place = port ? `${node}:${port}` : node;
  return `${(timeMs / 1000).toFixed(3).padStart(9)}  ${kind.padEnd(9)} ${place.padEnd(14)} ${text}`;
}

/** JSON in which a bigint is a plain number, to its last digit. */
function toJson(value: unknown): string {
  // A bigint goes through as marked text. Only these two keys hold one.
  const marked = JSON.stringify(
    value,
    (_, item: unknown) => (typeof item === 'bigint' ? `\0${item}` : item),
    2,
  );
  return marked.replace(/^( *"(?:id|rootId)": )"\\u0000(\d+)"/gm, '$1$2');
}
