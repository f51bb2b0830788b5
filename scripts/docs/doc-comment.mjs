import { lineAt } from './library.mjs';

/**
 * The doc comment on a node: its `text` as Markdown, and its `examples`, fenced or not.
 * TypeScript's own parser would take a decorator in an example for a tag.
 */
export function docComment(node) {
  const comment = node.jsDoc?.at(-1);
  const prose = [];
  const examples = [];
  if (!comment) return { text: '', examples };

  const firstLine = lineAt(node.getSourceFile(), comment.getStart());
  const lines = comment.getText().slice(3, -2).split('\n');
  let example;
  for (const [index, raw] of lines.entries()) {
    const line = raw.replace(/^\s*\*? ?/, '').trimEnd();
    const [, tag, rest] =
      /^@(example|param|returns|throws|deprecated|see)\b ?(.*)/.exec(line) ?? [];
    if (tag === 'example') {
      example = { line: firstLine + index, lines: [rest] };
      examples.push(example);
    } else if (tag) {
      example = undefined;
      const label = `${tag[0].toUpperCase()}${tag.slice(1)}`;
      prose.push('', tag === 'param' ? rest.replace(/^\S+/, '`$&`:') : `${label}: ${rest}`);
    } else {
      (example?.lines ?? prose).push(line);
    }
  }
  return { text: prose.join('\n').trim(), examples: examples.map(toCode) };
}

function toCode({ line, lines }) {
  const fence = lines.findIndex((text) => text.startsWith('```'));
  const start = fence < 0 ? lines.findIndex(Boolean) : fence + 1;
  const end = fence < 0 ? undefined : lines.indexOf('```', start);
  const language = lines[fence]?.slice(3) || 'ts';
  return { language, line: line + start, code: lines.slice(start, end).join('\n').trimEnd() };
}
