/** Rows as aligned columns of text. */
export function formatTable(rows: readonly (readonly (string | number)[])[], indent = ''): string {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, String(cell).length)));
  }
  return rows
    .map((row) =>
      (indent + row.map((cell, column) => String(cell).padEnd(widths[column]!)).join('  ')).trimEnd(),
    )
    .join('\n');
}
