// The grades of a class, for a spreadsheet.
import type { Report } from './grade.js';

/** A row for each submission, with 1 or 0 for each case. All must have had the same cases. */
export function formatCsv(reports: readonly Report[]): string {
  const header = ['file', 'passed', 'failed', ...reports[0]!.cases.map(({ name }) => name), 'first failure'];
  const rows = reports.map(({ file, passed, failed, cases }) => {
    const failure = cases.find((each) => !each.passed);
    const marks = cases.map((each) => Number(each.passed));
    // The reason may be the submission's own words, so the case's name stands first.
    return [asText(file), passed, failed, ...marks, failure ? `${failure.name}: ${failure.reason}` : ''];
  });
  return [header, ...rows].map((row) => `${row.map(cell).join(',')}\r\n`).join('');
}

/** A spreadsheet runs `=a.py` and makes a number of `007`, quoted or not. Behind `./` either is the same file. */
function asText(path: string): string {
  return /^(\p{L}|\.{0,2}\/)/u.test(path) ? path : `./${path}`;
}

function cell(value: string | number): string {
  if (typeof value === 'number' || /^[\w ./-]*$/.test(value)) return String(value);
  return `"${value.replaceAll('"', '""')}"`;
}
