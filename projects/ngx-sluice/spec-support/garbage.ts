import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { runFinalizers } from './finalizers';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

/** Forces collection, and returns the names whose targets are still reachable. */
export async function survivors(refs: Record<string, WeakRef<object>>) {
  // A WeakRef pins its target until the current job ends, so each pass waits for a new one.
  for (let pass = 0; pass < 3; pass++) {
    await new Promise((resolve) => setTimeout(resolve));
    collectGarbage();
    runFinalizers();
  }
  return Object.keys(refs).filter((name) => refs[name].deref() !== undefined);
}
