import { fork } from 'node:child_process';
import { once } from 'node:events';

const steadyFlags = [
  '--expose-gc',
  // V8 optimises on the main thread, so that warm code is ready however busy the machine is.
  '--no-concurrent-recompilation',
  // A busy process grows its young generation to this size, and one that waits for the others to warm up
  // would shrink it to 1 MB. Whoever came first would then collect garbage 16 times as often.
  '--min-semi-space-size=16',
];

/**
 * Loads a module in a process of its own. `call(name, ...args)` runs one of its exports there, one
 * at a time. Errors start with `label`.
 */
export function startProcess(label, modulePath, nodeFlags = []) {
  const child = fork(new URL('worker.mjs', import.meta.url), [modulePath], {
    execArgv: [...steadyFlags, ...nodeFlags],
  });
  const exited = once(child, 'exit').then(([code, signal]) => [
    { error: `the process ended with ${signal ?? code}` },
  ]);
  return {
    async call(name, ...args) {
      child.send({ name, args });
      const [{ result, error }] = await Promise.race([once(child, 'message'), exited]);
      if (error) throw new Error(`${label}: ${error}`);
      return result;
    },
    async stop() {
      if (child.connected) child.disconnect();
      await exited;
    },
  };
}

/** Runs one export of a module in a fresh process. */
export async function callInProcess(modulePath, name, ...args) {
  const child = startProcess([name, ...args].join(' '), modulePath);
  try {
    return await child.call(name, ...args);
  } finally {
    await child.stop();
  }
}
