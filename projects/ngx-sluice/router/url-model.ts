import { Location } from '@angular/common';
import {
  assertInInjectionContext,
  computed,
  DestroyRef,
  inject,
  Injector,
  untracked,
  type WritableSignal,
} from '@angular/core';
import { ActivatedRoute, type ActivatedRouteSnapshot, Router } from '@angular/router';
import type { StandardSchemaV1 } from '@standard-schema/spec';
import { SluiceError } from 'ngx-sluice/operators';
import { BAD_OPTION } from './error-codes';
import { mapModel, type Model, modelReader, type Query } from './model-reader';
import { isSame, toParameter, type Value } from './parameter';
import { URL_WRITER, withWrites } from './url-writer';

/** What a URL may make of a default: `false` stands for any boolean, and `[]` for any list of strings. */
type Widened<V> = V extends string
  ? string
  : V extends number
    ? number
    : V extends boolean
      ? boolean
      : V extends string[]
        ? string[]
        : readonly string[];

type UrlParams<P> = { -readonly [K in keyof P]: Widened<P[K]> };

interface UrlModelOptions<P> {
  /** Whether a write replaces the history's entry. By default it adds one. */
  readonly replaceUrl?: (before: P, after: P) => boolean;
  /**
   * The parameter that goes back to its default when a write changes others and leaves it alone, so that a new
   * search or filter starts at the first page. Links, Back and Forward are read as they are.
   */
  readonly pageKey?: keyof P & string;
  /** For a call outside an injection context. */
  readonly injector?: Injector;
}

/**
 * The query string as a writable signal, for `form()` and `requestSignal`. Each default's type says how to
 * read its parameter, and a value that does not fit reads as the default.
 *
 * | Default | In the URL | Value |
 * | --- | --- | --- |
 * | `search: ''` | `?search=007` | `'007'` |
 * | `page: 1` | `?page=2` | `2` |
 * | `open: false` | `?open=true` | `true` |
 * | `tags: []` | `?tags=a&tags=b`, or `?tags=` | `['a', 'b']`, or `[]` |
 *
 * You can read a write at once. The URL follows a task later, in one navigation for all models, which does
 * not scroll. That navigation drops the parameters that have their default, and keeps other parameters and
 * the fragment. If a guard refuses it, the model goes back.
 *
 * A write never cancels a navigation. Suppose that a debounced search fires after the user has clicked a link
 * to another page. The model stays as it is, so no request goes out. The write is applied only if the user
 * stays on the page after all.
 *
 * A model in a root service or in a route's `providers` belongs to no page, and so follows the parameters of
 * every page.
 *
 * @example
 * class TicketTable {
 *   readonly params = urlModel({ page: 1, search: '' }, { pageKey: 'page' });
 *
 *   next(): void {
 *     this.params.update((params) => ({ ...params, page: params.page + 1 }));
 *   }
 * }
 */
export function urlModel<P extends { [K in keyof P]: Value }>(
  defaults: P & object,
  options?: NoInfer<UrlModelOptions<UrlParams<P>>> & { readonly schema?: undefined },
): WritableSignal<UrlParams<P>>;
/**
 * With a synchronous Standard Schema, the model has the schema's type. The schema is given numbers, booleans and
 * lists that are already read, and each field that it refuses reads as the default.
 */
export function urlModel<P extends { [K in keyof P]: Value }>(
  defaults: NoInfer<P>,
  options: NoInfer<UrlModelOptions<P>> & { readonly schema: StandardSchemaV1<unknown, P> },
): WritableSignal<P>;
export function urlModel(
  defaults: Model,
  options?: UrlModelOptions<Model> & { readonly schema?: StandardSchemaV1 },
): WritableSignal<Model> {
  const read = modelReader(defaults, options?.schema);
  const replaceUrl = options?.replaceUrl ?? (() => false);
  if (typeof replaceUrl !== 'function') {
    throw new SluiceError(
      BAD_OPTION,
      'urlModel: replaceUrl',
      (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
        'must be a function of the model before and after a write, such as () => true.',
    );
  }
  if (typeof ngDevMode === 'undefined' || ngDevMode) {
    checkPageKey(defaults, options?.pageKey);
    if (!options?.injector) assertInInjectionContext(urlModel);
  }
  const injector = options?.injector ?? inject(Injector);
  const router = injector.get(Router);
  const route = injector.get(ActivatedRoute);
  const location = injector.get(Location);
  const lifetime = injector.get(DestroyRef);
  const writer = injector.get(URL_WRITER);

  // A route that was left keeps its last snapshot. The root is never left, but may be made anew.
  const currentRoot = (): ActivatedRouteSnapshot => router.routerState.snapshot.root;
  const snapshot = (): ActivatedRouteSnapshot => (route.parent ? route.snapshot : currentRoot());
  const isActive = (): boolean => snapshot().root === currentRoot();
  /** The path of the model's route. A reused route has another for each page. */
  const page = (): string => `${snapshot().pathFromRoot.map(({ url }) => url)}`;

  function isLeaving(): boolean {
    const navigation = router.currentNavigation();
    if (!navigation || !route.parent) return false;
    const target = router.serializeUrl(navigation.finalUrl ?? navigation.extractedUrl);
    return pathOf(target) !== pathOf(router.url);
  }

  function query(withHeld: boolean): Query {
    // Snapshots are no signals, but change only during a navigation.
    router.currentNavigation();
    const { root, queryParams } = snapshot();
    // A model outside the outlet may be made before the first navigation has ended.
    const hasUrl = router.lastSuccessfulNavigation() ?? route.parent;
    return withWrites(
      hasUrl ? queryParams : router.parseUrl(location.path()).queryParams,
      writer.writes().filter((write) => write.root === root && (withHeld || !write.isHeld)),
    );
  }

  const toQuery = (model: Model): Query =>
    mapModel(defaults, (fallback, key) => toParameter(model[key], fallback));

  const update = (change: (model: Model) => Model): void =>
    untracked(() => {
      if (lifetime.destroyed) return;
      const known = query(true);
      const madeOn = page();
      const before = read(known);
      const written = read(toQuery(change(before)));
      if (isSame(before, written)) return;
      const after = mapModel(written, (value, key) =>
        key === options?.pageKey && isSame(value, before[key]) ? defaults[key] : value,
      );
      // Only what differs, so that a write which has to wait undoes nothing that came meanwhile.
      const changed = Object.entries(toQuery(after)).filter(([key, it]) => !isSame(it, known[key]));
      writer.add({
        changes: Object.fromEntries(changed),
        replaces: replaceUrl(before, after),
        root: snapshot().root,
        isHeld: !isActive() || isLeaving(),
        isWanted: () => isActive() && page() === madeOn,
      });
    });

  const model = computed(() => read(query(false)), { equal: isSame });
  // Angular takes any signal with a `set` for a writable one. Only its type has a private brand.
  return Object.assign(
    computed(() => model()),
    { set: (next: Model) => update(() => next), update, asReadonly: () => model },
  ) as WritableSignal<Model>;
}

function checkPageKey(defaults: Model, pageKey: string | undefined): void {
  if (pageKey === undefined || Object.hasOwn(defaults, pageKey)) return;
  throw new SluiceError(
    BAD_OPTION,
    'urlModel: pageKey',
    (typeof ngDevMode === 'undefined' || !!ngDevMode) &&
      "must name one of the defaults, such as 'page'.",
  );
}

function pathOf(url: string): string {
  return url.split(/[?#]/)[0];
}
