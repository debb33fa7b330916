import { describeTag } from '../../wire/tag.js';
import type { PathTrace } from '../../view/lab-operations.js';
import { formatTable } from '../../base/table.js';

/** A frame's way, a hop a line, and how it ends. */
export function formatTrace(
  from: string,
  to: string,
  { hops, drop, isolation }: PathTrace,
  subject = 'A frame',
): string {
  const rows = hops.map((hop) => [
    hop.switch,
    hop.ingress,
    describeTag(hop.tag),
    hop.egress ?? '-',
    hop.explanation,
  ]);
  const lines =
    rows.length > 0 ? [formatTable([['SWITCH', 'IN', 'ARRIVES', 'OUT', 'WHY'], ...rows], '  ')] : [];
  lines.push(
    drop
      ? `${subject} from ${from} to ${to} is dropped at ${drop.node}:${drop.port}: ${drop.reason}.`
      : `${subject} from ${from} reaches ${to}, untagged.`,
  );
  if (isolation) lines.push(`The two are isolated by design${drop ? '' : ' all the same'}: ${isolation}.`);
  return lines.join('\n');
}
