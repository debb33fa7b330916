// A finished run in words, or as JSON.
import { bridgeIdOf, portNumberOf } from '../wire/vector.js';
import type { Topology } from '../topology/model.js';
import { numberOfMac } from '../topology/topology-in.js';
import { formatBridge, reportBridges } from './bridge-report.js';
import type { Outcome, Plan } from './run.js';
import { describeViolation, formatTime } from './simulation.js';
import type { SimEvent } from './timeline.js';

export function formatRun(plan: Plan, outcome: Outcome): string {
  return [...reportBridges(outcome.view).map(formatBridge), formatVerdict(plan, outcome)].join('\n\n');
}

export function runAsJson(outcome: Outcome, events: readonly SimEvent[] | undefined): string {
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
  if (violations.length === 0)
    lines.push(treeChecked ? 'No loop, and the tree is the right one.' : 'No loop.');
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
