/** Milliseconds, to three digits in the unit that suits them. */
export function duration(milliseconds) {
  if (milliseconds >= 1000) return `${digits(milliseconds / 1000)} s`;
  if (milliseconds >= 1) return `${digits(milliseconds)} ms`;
  if (milliseconds >= 0.001) return `${digits(milliseconds * 1000)} µs`;
  return `${digits(milliseconds * 1e6)} ns`;
}

export function timing({ time, spread }) {
  return spread === undefined ? duration(time) : `${duration(time)} ±${Math.round(spread * 100)}%`;
}

export function count(value) {
  return value.toLocaleString('en-US');
}

export function times(ratio) {
  return `${digits(ratio)}×`;
}

export function bytes(size) {
  return `${count(Math.round(size) || 0)} B`;
}

/** A Markdown table, padded so that it also reads in a terminal. */
export function table(header, rows) {
  const widths = header.map((title, column) =>
    Math.max(3, title.length, ...rows.map((row) => String(row[column]).length)),
  );
  const line = (cells) =>
    `| ${cells.map((cell, column) => String(cell).padEnd(widths[column])).join(' | ')} |`;
  return [header, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}

function digits(value) {
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}
