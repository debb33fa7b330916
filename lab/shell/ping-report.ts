// Pings judged against what the configuration intends, and put into words.
import type { PingMatrix } from '../net/pinger.js';
import type { PingResult } from '../../view/lab-operations.js';
import { formatTable } from '../../base/table.js';

const OUTCOMES = {
  reached: { mark: '+', right: true, meaning: 'reached' },
  isolated: { mark: '.', right: true, meaning: 'isolated by design' },
  broken: { mark: 'X', right: false, meaning: 'broken' },
  duplicated: { mark: 'D', right: false, meaning: 'duplicated' },
  leaked: { mark: '!', right: false, meaning: 'leaked' },
} as const;

type Outcome = keyof typeof OUTCOMES;

/** With more hosts than this, columns are numbered and not named. */
const MAX_NAMED_COLUMNS = 12;
const MAX_PAIRS_LISTED = 12;

/** Whether the pair behaves as the configuration intends. */
export function isRight(result: PingResult): boolean {
  return OUTCOMES[outcomeOf(result)].right;
}

function outcomeOf({ replies, duplicates, isolation }: PingResult): Outcome {
  if (replies === 0) return isolation ? 'isolated' : 'broken';
  if (isolation) return 'leaked';
  return duplicates > 0 ? 'duplicated' : 'reached';
}

export function describePing(from: string, to: string, result: PingResult): string {
  const { replies, sent, duplicates, roundTripMs, isolation } = result;
  const counts = `${from} -> ${to}: ${replies} of ${sent} answered`;
  switch (outcomeOf(result)) {
    case 'reached':
      return `${counts}, the quickest in ${roundTripMs!.toFixed(2)} ms`;
    case 'isolated':
      return `${counts}. Isolated by design: ${isolation}`;
    case 'broken':
      return `${counts}, though nothing keeps them apart by design. See \`trace ${from} ${to}\``;
    case 'duplicated':
      return `${counts}, with ${duplicates} duplicate${duplicates === 1 ? '' : 's'}. Look for a loop, or two hosts with one address`;
    case 'leaked':
      return `${counts}, though they should be apart: ${isolation}`;
  }
}

/** A sentence for each ordered pair that is not right. */
export function wrongPings(matrix: PingMatrix): string[] {
  return pairsOf(matrix)
    .filter(([, , result]) => !isRight(result))
    .map((pair) => describePing(...pair));
}

/** The matrix, and its key with a count of each outcome. */
export function formatMatrix(matrix: PingMatrix): string {
  const hosts = [...matrix.keys()];
  const named = hosts.length <= MAX_NAMED_COLUMNS;
  const rows = hosts.map((from, at) => {
    const marks = hosts.map((to) =>
      from === to ? ' ' : OUTCOMES[outcomeOf(matrix.get(from)!.get(to)!)].mark,
    );
    return named ? [from, ...marks] : [at + 1, from, marks.join(' ')];
  });
  const head = named ? [['from \\ to', ...hosts]] : numberedHead(hosts.length);
  const outcomes = pairsOf(matrix).map(([, , result]) => outcomeOf(result));
  const key = Object.entries(OUTCOMES).flatMap(([outcome, { mark, meaning }]) => {
    const count = outcomes.filter((other) => other === outcome).length;
    return count > 0 ? [`${mark} ${meaning}: ${count}`] : [];
  });
  return `${formatTable([...head, ...rows], '  ')}\n  ${key.join('    ')}`;
}

export function formatWrongPings(matrix: PingMatrix): string {
  return listed(wrongPings(matrix)).join('\n');
}

/** Each reason for which hosts are kept apart, with the pairs. */
export function formatIsolation(matrix: PingMatrix): string {
  const order = [...matrix.keys()];
  const byReason = new Map<string, string[]>();
  for (const [from, to, result] of pairsOf(matrix)) {
    if (outcomeOf(result) !== 'isolated' || order.indexOf(from) > order.indexOf(to)) continue;
    if (!byReason.has(result.isolation!)) byReason.set(result.isolation!, []);
    byReason.get(result.isolation!)!.push(`${from}-${to}`);
  }
  const lines = Array.from(byReason, ([reason, pairs]) => {
    const more = pairs.length > MAX_PAIRS_LISTED ? ` and ${pairs.length - MAX_PAIRS_LISTED} more` : '';
    return `${reason}: ${pairs.slice(0, MAX_PAIRS_LISTED).join(' ')}${more}`;
  });
  return listed(lines.sort()).join('\n');
}

/** Each column's number, written downwards. */
function numberedHead(count: number): string[][] {
  const width = String(count).length;
  const numbers = Array.from({ length: count }, (_, at) => String(at + 1).padStart(width));
  return Array.from({ length: width }, (_, digit) => [
    '',
    digit === width - 1 ? 'from \\ to' : '',
    numbers.map((number) => number[digit]).join(' '),
  ]);
}

function listed(lines: readonly string[]): string[] {
  const more = lines.length > MAX_PAIRS_LISTED ? [`and ${lines.length - MAX_PAIRS_LISTED} more`] : [];
  return [...lines.slice(0, MAX_PAIRS_LISTED), ...more].map((line) => `  ${line}`);
}

function pairsOf(matrix: PingMatrix): [from: string, to: string, result: PingResult][] {
  return [...matrix].flatMap(([from, row]) =>
    Array.from(row, ([to, result]): [string, string, PingResult] => [from, to, result]),
  );
}
