/** The lines between `// #region name` and the next `// #endregion`, without their shared indent. */
export function sourceRegion(source: string, name: string): string {
  const lines = source.split(/\r?\n/);
  const start = lines.findIndex((line) => line.trim() === `// #region ${name}`);
  const end = lines.findIndex((line, index) => index > start && line.trim() === '// #endregion');
  if (start < 0 || end < 0) throw new Error(`The source has no complete region "${name}".`);

  const indent = lines[start].indexOf('//');
  return lines
    .slice(start + 1, end)
    .map((line) => line.slice(indent))
    .join('\n');
}
