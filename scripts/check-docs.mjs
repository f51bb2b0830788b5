// Checks the manual: its examples, links, commands, error codes, length and generated pages.
// Given pages or library files as arguments, it checks only those.
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { checkCommands } from './docs/commands.mjs';
import { compileExamples } from './docs/compile-examples.mjs';
import { checkErrorCodes, errorsFile } from './docs/error-codes.mjs';
import { commentExamples, pageExamples } from './docs/examples.mjs';
import { checkGeneratedPages, generatePages, isGenerated } from './docs/generated-pages.mjs';
import { libraryFiles, readSource } from './docs/library.mjs';
import { checkLinks } from './docs/links.mjs';
import { manualFiles, readPage, repositoryPath } from './docs/pages.mjs';
import { checkWordCount } from './docs/word-count.mjs';
import { main } from './lib/run.mjs';

await main(async () => {
  const chosen = parseArgs({ allowPositionals: true }).positionals.map(toFile);
  const files = chosen.length ? chosen : [...manualFiles(), ...libraryFiles()];
  const pages = files.filter((file) => file.endsWith('.md')).map(readPage);
  const sources = files.filter((file) => file.endsWith('.ts')).map(readSource);

  // A generated page's examples are compiled where they are written.
  const written = pages.filter(({ file }) => !isGenerated(file));
  const examples = [...written.flatMap(pageExamples), ...sources.flatMap(commentExamples)];
  const problems = [
    ...compileExamples(examples),
    ...pages.flatMap(checkLinks),
    ...written.flatMap(checkCommands),
  ];
  if (!chosen.length) {
    problems.push(...checkErrorCodes(sources, readPage(errorsFile)), ...checkWordCount(pages));
  }
  if (!chosen.length || chosen.some(isGenerated)) {
    const stale = checkGeneratedPages(await generatePages());
    problems.push(...stale.filter(({ file }) => !chosen.length || chosen.includes(file)));
  }

  for (const { file, line, message } of problems) console.error(`${file}:${line}: ${message}`);
  const scope = `Pages: ${pages.length}. Examples: ${examples.length}.`;
  if (problems.length) throw new Error(`${scope} Problems: ${problems.length}.`);
  console.log(`${scope} No problems.`);
});

function toFile(argument) {
  // npm runs a script in the root, and notes where the command was typed.
  const path = resolve(process.env.INIT_CWD ?? '.', argument);
  if (/\.(md|ts)$/.test(path) && existsSync(path)) return repositoryPath(path);
  throw new Error(`There is no Markdown page or TypeScript file at ${path}.`);
}
