// A group's rounds as a Markdown table.
import { CONTENDERS } from './contenders.js';

function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[Math.floor((sorted.length - 1) / 2)] + sorted[Math.ceil((sorted.length - 1) / 2)]) / 2;
}

function spread(values, decimals) {
  if (values.length === 0) return '';
  const [middle, least, most] = [median(values), Math.min(...values), Math.max(...values)].map((value) =>
    value === Infinity ? 'never' : value.toFixed(decimals),
  );
  return least === most ? middle : `${middle} (${least} to ${most})`;
}

function markdown([head, ...body]) {
  const widths = head.map((_, column) => Math.max(3, ...[head, ...body].map((row) => row[column].length)));
  const line = (row) => `| ${row.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |`;
  return [head, widths.map((width) => '-'.repeat(width)), ...body].map(line).join('\n');
}

/** `rounds` holds each round's figures, by column and then by key. A ratio is taken within each round. */
export function tableOf({ name, columns, titles = {}, figures, ratios = [] }, rounds) {
  const titleOf = (column) => titles[column] ?? CONTENDERS[column]?.title ?? `\`${column}\``;
  const pairs = ratios.filter((pair) => pair.every((column) => columns.includes(column)));
  const rows = Object.entries(figures).map(([key, [title, decimals]]) => {
    const valuesOf = (column) =>
      rounds.map((round) => round[column][key]).filter((value) => value !== undefined);
    const ratioOf = ([a, b]) => {
      const each = rounds.map((round) => round[a][key] / round[b][key]).filter(Number.isFinite);
      return each.length === rounds.length ? median(each).toFixed(2) : '';
    };
    return [title, ...columns.map((column) => spread(valuesOf(column), decimals)), ...pairs.map(ratioOf)];
  });
  const head = [
    `\`${name}\``,
    ...columns.map(titleOf),
    ...pairs.map((pair) => pair.map(titleOf).join(' / ')),
  ];
  return markdown([head, ...rows.filter((row) => row.slice(1).some(Boolean))]);
}
