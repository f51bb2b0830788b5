/** Joins blocks of Markdown, given in arrays of any depth. Empty ones are left out. */
export function blocks(...parts) {
  return parts.flat(Infinity).filter(Boolean).join('\n\n');
}

/** A table, or nothing if there are no rows. */
export function table(header, rows) {
  const toCell = (text) => text.replace(/\s*\n\s*/g, ' ').replace(/(?<!\\)\|/g, '\\|');
  const toLine = (cells) => `| ${cells.map(toCell).join(' | ')} |`;
  return rows.length ? [header, header.map(() => '-'), ...rows].map(toLine).join('\n') : '';
}

export function codeBlock(code, language = 'ts') {
  return `\`\`\`${language}\n${code}\n\`\`\``;
}
