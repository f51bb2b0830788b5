// Shows that each check of the manual fails on the fault it is there for, and only on that.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { checkCommands } from './commands.mjs';
import { compileExamples } from './compile-examples.mjs';
import { checkErrorCodes } from './error-codes.mjs';
import { commentExamples, pageExamples } from './examples.mjs';
import { checkGeneratedPages, isGenerated } from './generated-pages.mjs';
import { parseSource } from './library.mjs';
import { checkLinks } from './links.mjs';
import { codeBlock } from './markdown.mjs';
import { manualFiles, parsePage, readText } from './pages.mjs';
import { checkWordCount, wordLimit } from './word-count.mjs';

const page = (...lines) => parsePage('docs/sample.md', lines.join('\n'));
const errorsHead = ['# Errors', '', '| Code | Cause | Remedy |', '| - | - | - |'];
const places = (problems) => problems.map(({ file, line }) => `${file}:${line}`).sort();

test('an example that does not compile is reported at its line', () => {
  const wrongType = "const count: number = 'one';";
  const addTo =
    "import { of, Subscription } from 'rxjs'; of(1).subscribe().addTo(new Subscription());";
  const broken = {
    type: codeBlock(wrongType),
    'other-spelling': codeBlock(wrongType, 'TypeScript'),
    strictness: codeBlock('function twice(count) {}'),
    export: codeBlock("import { Missing } from 'ngx-sluice';"),
    'entry-point': codeBlock("import 'ngx-sluice/missing';"),
    'unnamed-block': codeBlock("import { count } from './count';"),
    'unimported-patch': codeBlock(addTo),
    template: codeBlock(
      "import { Component } from '@angular/core'; @Component({ template: '{{ missing }}' }) export class Page {}",
    ),
  };
  const sound = {
    patch: codeBlock(`import 'ngx-sluice/add-to'; ${addTo}`),
    'named-block': [
      codeBlock('// count.ts\nexport const count = 1;'),
      codeBlock("import { count } from './count';"),
    ].join('\n\n'),
  };
  const comment = parseSource('comment.ts', '/** @example\n * store.missing(); */\nlet value;');
  const examples = Object.entries({ ...broken, ...sound })
    .flatMap(([name, text]) => pageExamples(parsePage(`${name}.md`, text)))
    .concat(commentExamples(comment));

  const expected = [...Object.keys(broken).map((name) => `${name}.md:2`), 'comment.ts:2'];
  assert.deepEqual(places(compileExamples(examples)), expected.sort());
});

test('a link must lead to a file, a heading or a definition', () => {
  const broken = [
    '[a](missing.md)',
    '[a](tutorial.md#missing)',
    '[a](#missing)',
    '![a](missing.png)',
    '<img src="missing.png">',
    '[a](../../outside.md)',
    '[a][missing]',
    '[`a`][missing]',
  ];
  for (const link of broken) assert.equal(checkLinks(page(link)).length, 1, link);

  const sound = page(
    '# Own',
    '[a](#own) [b][label] `rows[0][1]`',
    '',
    '[label]: effects.md#options',
  );
  assert.deepEqual(checkLinks(sound), []);
});

test('a command must be in package.json', () => {
  const problems = checkCommands(page('Use npm run docs:api.', '`npm run docs:missing`'));
  assert.deepEqual(places(problems), ['docs/sample.md:2']);
});

test('an error code must be named, raised and listed', () => {
  const sources = [
    parseSource('a/error-codes.ts', 'const FINE = 1;\nconst UNLISTED = 2;\nconst UNUSED = 4;'),
    parseSource('a/raise.ts', 'new SluiceError(FINE, UNLISTED);\nnew SluiceError(1);'),
    parseSource('b/error-codes.ts', 'const CLASHING = 5;\nconst TWIN = 5;'),
    parseSource('b/raise.ts', 'new SluiceError(CLASHING, TWIN);'),
  ];
  const rows = [1, 3, 4, 5].map((code) => `| SLUICE00${code} | cause | remedy |`);
  const table = page(...errorsHead, ...rows, '', 'SLUICE002 is only mentioned.');
  assert.deepEqual(places(checkErrorCodes(sources, table)), [
    'a/error-codes.ts:2',
    'a/error-codes.ts:3',
    'a/raise.ts:2',
    'b/error-codes.ts:1',
    'b/error-codes.ts:2',
    'docs/sample.md:6',
  ]);
});

test('an error code must be listed once, with a cause and a remedy', () => {
  const sources = [
    parseSource('a/error-codes.ts', 'const FINE = 1;'),
    parseSource('a/raise.ts', 'new SluiceError(FINE);'),
  ];
  const check = (...rows) => places(checkErrorCodes(sources, page(...errorsHead, ...rows)));
  const sound = '| `SLUICE001` | cause | remedy |';
  assert.deepEqual(check(sound), []);
  assert.deepEqual(check(sound, sound), ['docs/sample.md:6']);
  assert.deepEqual(check('| `SLUICE001` | cause | |'), ['docs/sample.md:5']);
  assert.deepEqual(check('| `SLUICE001` | cause |'), ['docs/sample.md:5']);
});

test('the written pages under docs/ must keep to the word limit together', () => {
  const pageOf = (file, words) => ({ file, text: '|\t \n'.repeat(words) });
  const full = [pageOf('docs/a.md', wordLimit - 1), pageOf('docs/migrating/b.md', 1)];
  const uncounted = [pageOf('docs/api/core.md', 1), pageOf('README.md', 1), pageOf('docs/c.md', 0)];
  assert.deepEqual(checkWordCount([...full, ...uncounted]), []);
  assert.deepEqual(places(checkWordCount([...full, pageOf('docs/c.md', 1)])), ['docs:1']);
});

test('a generated page must not be stale, missing or left over', () => {
  const files = manualFiles().filter(isGenerated);
  const pages = new Map(files.map((file) => [file, readText(file)]));
  assert.deepEqual(checkGeneratedPages(pages), []);

  pages
    .set('docs/api/README.md', 'Newer text')
    .set('docs/api/new.md', '')
    .delete('docs/api/core.md');
  assert.deepEqual(places(checkGeneratedPages(pages)), [
    'docs/api/README.md:1',
    'docs/api/core.md:1',
    'docs/api/new.md:1',
  ]);
});
