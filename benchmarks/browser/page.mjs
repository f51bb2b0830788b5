// Runs in Chromium. sections/browser.mjs drives it through `globalThis.bench`.
import { defineList, refreshes } from './list.mjs';
import { provideZonelessChangeDetection } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { componentStore } from '../libraries/component-store.mjs';
import { signalStoreWithEffects } from '../libraries/signal-store.mjs';
import { sluice } from '../libraries/sluice.mjs';

const ids = Array.from({ length: 1000 }, (_, index) => index);
const expected = ids.map(() => 0);
let writes = 0;
let update;

globalThis.bench = { start, animate, check };

async function start({ library, binding }) {
  const { entities } = [sluice, componentStore, signalStoreWithEffects].find(
    ({ name }) => name === library,
  );
  const List = defineList(binding, () => {
    const store = entities.create();
    entities.setAll(
      store,
      ids.map((id) => ({ id, value: 0 })),
    );
    update = (id, value) => entities.update(store, id, { value });
    return binding === 'pipe' ? entities.selectEach(store, ids) : entities.signalEach(store, ids);
  });
  const providers = [provideZonelessChangeDetection()];
  await (await bootstrapApplication(List, { providers })).whenStable();
}

/** Changes one row a frame, leaves the rendering to Angular, and returns the refreshes. */
function animate(frames) {
  Object.assign(refreshes, { rows: 0, list: 0 });
  const last = writes + frames;
  return new Promise((resolve) => {
    requestAnimationFrame(function step() {
      if (writes === last) return resolve(refreshes);
      const id = (++writes * 7919) % ids.length;
      update(id, (expected[id] = writes));
      requestAnimationFrame(step);
    });
  });
}

function check() {
  const shown = Array.from(document.querySelectorAll('bench-row'), (row) => row.textContent);
  const wrong = ids.find((id) => shown[id] !== String(expected[id]));
  if (wrong !== undefined) {
    throw new Error(`Row ${wrong} shows "${shown[wrong]}" in place of "${expected[wrong]}".`);
  }
}
