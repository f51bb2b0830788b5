// Node 20 runs no more finalizers in a process once a registry with work to do has been collected, and a
// Jest worker leaves one behind for each spec file. This registry watches the real collector in its place.

const watches = new Set<{ target: WeakRef<object>; finalize(): void }>();

Object.assign(globalThis, {
  FinalizationRegistry: class {
    constructor(private readonly cleanUp: (held: unknown) => void) {}

    register(target: object, held: unknown) {
      watches.add({ target: new WeakRef(target), finalize: this.cleanUp.bind(undefined, held) });
    }
  },
});

/** Runs the finalizers of what has been collected. */
export function runFinalizers() {
  for (const watch of watches) if (!watch.target.deref() && watches.delete(watch)) watch.finalize();
}
