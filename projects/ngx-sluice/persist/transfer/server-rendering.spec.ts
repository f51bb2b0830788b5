import { Component, destroyPlatform, inject, Injectable, InjectionToken } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';
import { Store } from 'ngx-sluice';
import { provideDevtools } from 'ngx-sluice/devtools';
import { trackHistory } from 'ngx-sluice/history';
import { concat, map, NEVER, timer } from 'rxjs';
import { decode } from '../text/codec';
import { indexedDbStorage, persist, transferState } from '../index';

// Converted to CommonJS for Jest, Angular's server takes this whole module for its default export.
jest.mock(
  '../../../../node_modules/@angular/platform-server/third_party/domino/bundled-domino.mjs',
  () =>
    jest.requireActual(
      '../../../../node_modules/@angular/platform-server/third_party/domino/bundled-domino.mjs',
    ).default,
);

const WORDS = new InjectionToken<string[]>('words');

@Injectable()
class WordsStore extends Store<{ words: string[] }> {
  readonly words$ = this.select('words', { share: { resetOnRefCountZero: 60_000 } });
  readonly history = trackHistory(this);
  readonly saved = persist(this, { key: 'words', sync: true, storage: indexedDbStorage() });

  // All but the first call wait in the queue.
  readonly load = this.effect((word: string) => timer(5).pipe(map(() => word)), {
    strategy: 'concat',
    timeout: 60_000,
    reduce: (state, word) => ({ words: [...state.words, word] }),
  });
  readonly listen = this.effect(() => concat(timer(1), timer(60_000), NEVER));

  constructor() {
    super({ words: [] }, { name: 'words' });
    this.words$.subscribe().unsubscribe();
    this.listen();
    if (!transferState(this)) inject(WORDS).forEach((word) => this.load(word));
  }
}

@Component({
  selector: 'app-root',
  template: '<p>{{ store.words$.signal().join(" ") }}</p>',
  providers: [WordsStore],
})
class App {
  readonly store = inject(WordsStore);
}

async function render(words: string[]) {
  const providers = [
    provideServerRendering(),
    provideDevtools(),
    { provide: WORDS, useValue: words },
  ];
  const html = await renderApplication(
    (context) => bootstrapApplication(App, { providers }, context),
    { document: '<app-root></app-root>' },
  );
  const json = /<script id="ng-state"[^>]*>(.*?)<\/script>/s.exec(html)![1];
  return { html, state: decode(JSON.parse(json)['ngx-sluice:words'], {}, () => undefined) };
}

beforeAll(() => {
  destroyPlatform();
  // Each render announces development mode.
  jest.spyOn(console, 'log').mockImplementation();
});
afterEach(() => jest.useRealTimers());

it('waits for effects, queued ones too, and leaves no timer', async () => {
  jest.useFakeTimers({ doNotFake: ['queueMicrotask', 'nextTick'] });
  let rendered = false;
  const rendering = render(['one', 'two', 'three']).finally(() => (rendered = true));
  // The clock stops with the render, so that no leftover timer gets to run out.
  for (let ms = 0; ms < 1000 && !rendered; ms++) await jest.advanceTimersByTimeAsync(1);
  const { html, state } = await rendering;

  expect(html).toContain('<p>one two three</p>');
  expect(state).toEqual({ words: ['one', 'two', 'three'] });
  expect(jest.getTimerCount()).toBe(0);
});

it('keeps markup in the state as text', async () => {
  const words = ['</script><script>alert(1)</script>', '<!--', '$&\u2028'];
  const { html, state } = await render(words);

  expect(html.match(/<\/?script/g)).toEqual(['<script', '</script']);
  expect(state).toEqual({ words });
});

it('keeps concurrent renders apart', async () => {
  const requests = Array.from({ length: 10 }, (_, n) => [`first${n}`, `second${n}`]);
  const pages = await Promise.all(requests.map(render));

  expect(pages.map(({ state }) => state)).toEqual(requests.map((words) => ({ words })));
  expect(pages.map(({ html }) => /<p>(.*)<\/p>/.exec(html)![1].split(' '))).toEqual(requests);
});
