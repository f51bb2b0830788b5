// Runs the given shell commands two at a time, in the order given, and fails if one does. Each
// command's output is printed whole when it ends, so that no two are mixed.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { main, root } from './lib/run.mjs';

await main(async () => {
  const waiting = process.argv.slice(2);
  const results = [];
  const work = async () => {
    while (waiting.length) results.push(await runWhole(waiting.shift()));
  };
  await Promise.all([work(), work()]);

  console.log();
  for (const { command, passed, seconds } of results) {
    console.log(`${passed ? 'ok  ' : 'FAIL'}  ${command} (${seconds} s)`);
  }
  if (results.some(({ passed }) => !passed)) process.exitCode = 1;
});

async function runWhole(command) {
  // Said at once, so that the log of a run that hangs shows what had not ended.
  console.log(`Started: ${command}`);
  const start = Date.now();
  const child = spawn(command, { cwd: root, shell: true, stdio: ['ignore', 'pipe', 'pipe'] });
  const output = [];
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (it) => output.push(it));
  const [status] = await once(child, 'close');
  console.log(`\nEnded: ${command}\n${Buffer.concat(output)}`);
  return { command, passed: status === 0, seconds: Math.round((Date.now() - start) / 1000) };
}
