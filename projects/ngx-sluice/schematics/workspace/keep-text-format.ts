import { chain, type Rule } from '@angular-devkit/schematics';

/**
 * Runs a rule, then gives each file that it edited its byte-order mark and line ends back.
 * Angular's editing helpers drop the first and insert `\n` whatever the file uses.
 */
export function keepTextFormat(rule: Rule): Rule {
  return (initial) => {
    const before = initial.branch();
    return chain([
      rule,
      (tree) => {
        for (const { path } of tree.actions) {
          const original = before.read(path);
          if (!original || tree.read(path)?.equals(original)) continue;
          tree.overwrite(path, formatLike(original.toString(), tree.readText(path)));
        }
      },
    ]);
  };
}

const byteOrderMark = '\uFEFF';
const bareLineFeeds = /(?<!\r)\n/g;

function formatLike(original: string, edited: string): string {
  const mark = original.startsWith(byteOrderMark) ? byteOrderMark : '';
  // A file that mixes line ends is left mixed: converting it would touch lines that did not change.
  const usesCrlf = original.includes('\r\n') && original.search(bareLineFeeds) === -1;
  return mark + (usesCrlf ? edited.replace(bareLineFeeds, '\r\n') : edited);
}
