// npm run bench -- [section or workload...] [--quick] [--profile] [--write]
// docs/performance.md explains the arguments and the method.
import { parseArgs } from 'node:util';
import { main } from '../scripts/lib/run.mjs';
import { prepare } from './harness/prepare.mjs';
import { provenance } from './report/provenance.mjs';
import { writeBlock } from './report/write-block.mjs';

/** Each is a module in sections/, whose `run(options)` returns Markdown. */
const sections = ['lists', 'micro', 'http', 'browser', 'growth', 'heap', 'size'];

await main(async () => {
  const flag = { type: 'boolean' };
  const { values: options, positionals: words } = parseArgs({
    options: { quick: flag, profile: flag, write: flag },
    allowPositionals: true,
  });
  const filters = words.filter((word) => !sections.includes(word));
  if (options.write && (filters.length || options.profile)) {
    throw new Error(`--write takes whole sections (${sections.join(', ')}), and no --profile.`);
  }
  const chosen = sections.filter(
    (name) =>
      !words.length ||
      words.includes(name) ||
      (['lists', 'micro'].includes(name) && filters.length),
  );

  prepare();
  for (const name of chosen) {
    console.log(`\n## ${name}\n`);
    // Loaded late: a section imports what `prepare` installs.
    const { run } = await import(`./sections/${name}.mjs`);
    const command = `npm run bench -- ${name}${options.quick ? ' --quick' : ''}`;
    const report = await run({ ...options, filters });
    console.log(report);
    if (options.write) {
      await writeBlock('docs/performance.md', name, `${report}\n\n${provenance(command)}`);
    }
  }
});
