// Rewrites docs/api/ from the doc comments in the source.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { generatePages, orphans } from './docs/generated-pages.mjs';
import { main, root } from './lib/run.mjs';

await main(async () => {
  const pages = await generatePages();
  for (const file of orphans(pages)) rmSync(join(root, file));
  for (const [file, text] of pages) {
    mkdirSync(dirname(join(root, file)), { recursive: true });
    writeFileSync(join(root, file), text);
  }
  console.log(`Wrote ${[...pages.keys()].join(', ')}.`);
});
