import { LocationStrategy, PlatformLocation } from '@angular/common';
import {
  ApplicationRef,
  Component,
  createEnvironmentInjector,
  EnvironmentInjector,
  inject,
} from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { form, FormField } from '@angular/forms/signals';
import {
  type ActivatedRouteSnapshot,
  BaseRouteReuseStrategy,
  type DetachedRouteHandle,
  provideRouter,
  Router,
  RouteReuseStrategy,
  withHashLocation,
  withRouterConfig,
} from '@angular/router';
import { requestSignal } from 'ngx-sluice/requests';
import { of } from 'rxjs';
import { urlModel } from './index';
import { DEFAULTS, gate, nextTask, open, type Other, Table } from './spec-support/pages';

const rootModel = () => TestBed.runInInjectionContext(() => urlModel({ page: 1 }));

describe.each([
  ['path', () => [], '/table?page=2'],
  ['hash', () => [withHashLocation()], '/#/table?page=2'],
])('with a %s location', (_, features, address) => {
  it('reads a deep link', async () => {
    const { table, seen } = await open('/table?page=3&search=a%20b&done=true&tags=x&tags=y', {
      features: features(),
    });
    expect(table.params()).toEqual({ page: 3, search: 'a b', done: true, tags: ['x', 'y'] });
    expect(seen).toEqual([table.params()]);
  });

  it('shows a write at once, and then in the address, with no value in between', async () => {
    const { table, seen, stable } = await open('/table', { features: features() });
    table.patch({ page: 2 });
    const written = table.params();
    expect(written.page).toBe(2);

    await stable();
    const { pathname, search, hash } = TestBed.inject(PlatformLocation);
    expect(pathname + search + hash).toBe(address);
    expect(table.params()).toBe(written);
    expect(seen).toEqual([DEFAULTS, written]);
  });

  it('leaves defaults out, and keeps other parameters and the fragment', async () => {
    const { table, router, stable } = await open('/table;m=1?x=1&x=2&page=3&done=no#top', {
      features: features(),
    });
    table.patch({ page: 1, search: 'a' });
    await stable();
    expect(router.url).toBe('/table;m=1?x=1&x=2&search=a#top');
  });

  it('follows Back and Forward, over the entries that were not replaced', async () => {
    const { table, stable, travel } = await open('/table', { features: features() });
    for (const changes of [{ page: 2 }, { search: 'a' }, { search: 'ab' }, { page: 3 }]) {
      table.patch(changes);
      await stable();
    }
    await travel(-1);
    expect(table.params()).toEqual({ ...DEFAULTS, page: 2, search: 'ab' });
    await travel(-1);
    expect(table.params()).toEqual(DEFAULTS);
    await travel(2);
    expect(table.params()).toEqual({ ...DEFAULTS, page: 3, search: 'ab' });
  });
});

describe('writes', () => {
  it('of two models in one task make one navigation, also around an await', async () => {
    const { table, started, stable, travel } = await open('/table');
    table.patch({ search: 'a' });
    for (let turn = 0; turn < 50; turn++) await Promise.resolve();
    table.view.set({ sort: 'name', page: 4 });
    expect(table.params().page).toBe(4);

    await stable();
    expect(started).toEqual(['/table?search=a&sort=name&page=4']);
    // One of the two asked for an entry.
    await travel(-1);
    expect(table.view()).toEqual({ sort: 'id', page: 1 });
  });

  it('that change nothing, or cancel out, make no navigation', async () => {
    const features = [withRouterConfig({ onSameUrlNavigation: 'reload' })];
    const { table, started, stable } = await open('/table?done=junk', { features });
    table.params.set({ ...DEFAULTS });
    await stable();
    expect(started).toEqual([]);

    table.view.set({ sort: 'name', page: 1 });
    table.view.set({ sort: 'id', page: 1 });
    await stable();
    expect(started).toEqual([]);
  });

  it('wait for a slow navigation of their own, and lose nothing', async () => {
    const { guard, close, answer } = gate();
    const { table, started, seen, stable } = await open('/table', {
      table: { canActivate: [guard], runGuardsAndResolvers: 'always' },
    });
    close();
    table.patch({ page: 2 });
    await nextTask();
    table.patch({ done: true });
    await nextTask();
    expect(started).toEqual(['/table?page=2']);
    const latest = table.params();
    expect(latest).toEqual({ ...DEFAULTS, page: 2, done: true });

    answer(true);
    await stable();
    expect(started).toEqual(['/table?page=2', '/table?page=2&done=true']);
    expect(seen.at(-1)).toBe(latest);
  });

  it('give way to a later link to the same page', async () => {
    const { guard, close, answer } = gate();
    const { table, router } = await open('/table', {
      table: { canActivate: [guard], runGuardsAndResolvers: 'always' },
    });
    close();
    table.patch({ page: 2 });
    await nextTask();
    const link = router.navigateByUrl('/table?search=b');
    answer(true);
    await link;
    expect(table.params()).toEqual({ ...DEFAULTS, search: 'b' });
  });

  it('that wait undo nothing that a link to the same page brought', async () => {
    const { table, router, stable } = await open('/table?page=2');
    void router.navigateByUrl('/table?page=5');
    table.patch({ done: true });
    await stable();
    expect(router.url).toBe('/table?page=5&done=true');
  });

  it('from a constructor let the page finish opening', async () => {
    @Component({ template: '' })
    class Eager {
      constructor() {
        const params = urlModel({ page: 1 });
        params.set({ page: params().page + 1 });
        expect(params()).toEqual({ page: 3 });
      }
    }
    const { router, stable } = await open('/table', { other: { component: Eager } });
    expect(await router.navigateByUrl('/other?page=2')).toBe(true);
    await stable();
    expect(router.url).toBe('/other?page=3');
  });

  it('ask the router not to scroll', async () => {
    const { table, router, stable } = await open('/table');
    table.patch({ search: 'a' });
    await stable();
    expect(router.lastSuccessfulNavigation()!.extras.scroll).toBe('manual');
  });
});

describe('a guard', () => {
  const guarded = (guard: (page: unknown) => unknown) =>
    open('/table?page=2', {
      table: {
        runGuardsAndResolvers: 'always',
        canActivate: [({ queryParams }) => guard(queryParams['page']) as boolean],
      },
    });

  it('that cancels takes the write back', async () => {
    const { table, router, stable } = await guarded((page) => page !== '3');
    table.patch({ page: 3 });
    await stable();
    expect([table.params().page, router.url]).toEqual([2, '/table?page=2']);

    table.patch({ done: true });
    await stable();
    expect(router.url).toBe('/table?page=2&done=true');
  });

  it('that redirects gives the model its URL', async () => {
    const { table, started, stable } = await guarded(
      (page) => page !== '99' || inject(Router).parseUrl('/table?page=9'),
    );
    table.patch({ page: 99 });
    await stable();
    expect(table.params().page).toBe(9);
    expect(started).toEqual(['/table?page=99', '/table?page=9']);
  });

  it('that redirects to another page takes no parameter there', async () => {
    const { table, router, shown, stable } = await guarded(
      (page) => page !== '3' || inject(Router).parseUrl('/other'),
    );
    table.patch({ page: 3 });
    await stable();
    expect([router.url, shown<Other>().first]).toEqual(['/other', { page: 1 }]);
  });

  it('that throws takes the write back, and is reported once', async () => {
    const failure = new Error('No');
    const { table, errors, stable } = await guarded(
      (page) => page !== '3' || Promise.reject(failure),
    );
    table.patch({ page: 3 });
    await stable();
    expect([table.params().page, errors]).toEqual([2, [failure]]);
  });
});

describe('a page that is being left', () => {
  async function leave(target = '/other?page=7') {
    const { guard, close, answer } = gate();
    const app = await open('/table?page=2', { other: { canActivate: [guard] } });
    close();
    const navigation = app.router.navigateByUrl(target);
    await nextTask();
    return { ...app, navigation, answer };
  }

  it("follows neither the next page's parameters nor a late write", async () => {
    const { table, router, seen, shown, navigation, answer, stable } = await leave();
    const before = table.params();
    table.patch({ page: 3, search: 'late' });
    await nextTask();
    expect(table.params()).toBe(before);

    answer(true);
    expect(await navigation).toBe(true);
    await stable();
    expect([router.url, shown<Other>().first]).toEqual(['/other?page=7', { page: 7 }]);
    expect(table.params()).toBe(before);
    expect(seen).toEqual([before]);
  });

  it('gets its late writes if it stays after all', async () => {
    const { table, router, answer, stable } = await leave();
    table.patch({ search: 'late' });
    table.patch({ done: true });
    answer(false);
    await stable();
    expect(router.url).toBe('/table?page=2&search=late&done=true');
    expect(table.params().search).toBe('late');
  });

  it('gets them if only a child route was opening', async () => {
    const { table, router, answer, stable } = await leave('/table/7?page=2');
    table.patch({ search: 'late' });
    answer(true);
    await stable();
    expect(router.url).toBe('/table/7?page=2&search=late');
  });

  it('keeps a write just before a link from cancelling or following it', async () => {
    const { table, router, started, shown, stable } = await open('/table');
    table.patch({ page: 2 });
    expect(await router.navigateByUrl('/other')).toBe(true);
    table.patch({ page: 3 });
    await stable();
    expect([started, shown<Other>().first]).toEqual([['/other'], { page: 1 }]);
  });
});

describe('a reused route', () => {
  it("follows the new page's parameters, and takes no write of the old page there", async () => {
    const { table, router, shown, stable } = await open('/projects/1?page=2');
    void router.navigateByUrl('/projects/2?done=true');
    table.patch({ search: 'for 1' });
    await stable();
    expect(shown()).toBe(table);
    expect([router.url, table.params()]).toEqual([
      '/projects/2?done=true',
      { ...DEFAULTS, done: true },
    ]);

    table.patch({ page: 3 });
    await stable();
    expect(router.url).toBe('/projects/2?done=true&page=3');
  });

  it('is still while it is detached, and works again afterwards', async () => {
    class KeepTable extends BaseRouteReuseStrategy {
      private handle: DetachedRouteHandle | null = null;
      override shouldDetach = (route: ActivatedRouteSnapshot) => route.component === Table;
      override store = (_, handle) => void (this.handle = handle);
      override retrieve = (route: ActivatedRouteSnapshot) =>
        route.component === Table ? this.handle : null;
      override shouldAttach = (route: ActivatedRouteSnapshot) => !!this.retrieve(route);
    }
    const providers = [{ provide: RouteReuseStrategy, useClass: KeepTable }];
    const { table, router, shown, stable } = await open('/table?page=2', { providers });
    await router.navigateByUrl('/other?page=7');
    table.patch({ page: 3 });
    expect(table.params().page).toBe(2);
    await stable();
    expect(router.url).toBe('/other?page=7');

    await router.navigateByUrl('/table?page=4');
    expect([shown() === table, table.params().page]).toEqual([true, 4]);
    table.patch({ page: 5 });
    await stable();
    expect(router.url).toBe('/table?page=5');
  });
});

describe('a model outside the outlet', () => {
  it('follows every page, even where no route is ever reused', async () => {
    class Never extends BaseRouteReuseStrategy {
      override shouldReuseRoute = () => false;
    }
    const { router, stable } = await open('/table?page=2', {
      providers: [{ provide: RouteReuseStrategy, useClass: Never }],
    });
    const model = rootModel();
    await router.navigateByUrl('/other?page=7');
    expect(model()).toEqual({ page: 7 });
    model.set({ page: 8 });
    await stable();
    expect(router.url).toBe('/other?page=8');
  });

  it('reads the address before the first navigation, and does not overtake that', async () => {
    TestBed.configureTestingModule({
      providers: [provideRouter([{ path: 'deep', children: [] }])],
    });
    TestBed.inject(LocationStrategy).replaceState(null, '', '/deep', 'page=4&x=1');
    const [model, router] = [rootModel(), TestBed.inject(Router)];
    expect(model()).toEqual({ page: 4 });
    model.set({ page: 5 });
    await nextTask();

    router.initialNavigation();
    await TestBed.inject(ApplicationRef).whenStable();
    expect([router.url, model()]).toEqual(['/deep?page=5&x=1', { page: 5 }]);
  });

  it("sends its last write after its injector has ended, as a dialog's Apply needs, and no later one", async () => {
    const { router, stable } = await open('/table');
    const injector = createEnvironmentInjector([], TestBed.inject(EnvironmentInjector));
    const model = urlModel({ page: 1 }, { injector });
    model.set({ page: 2 });
    injector.destroy();
    model.set({ page: 3 });
    await stable();
    expect(router.url).toBe('/table?page=2');
  });

  it('does not navigate after the application has ended', async () => {
    const { router } = await open('/table');
    const navigate = jest.spyOn(router, 'navigateByUrl');
    rootModel().set({ page: 2 });
    TestBed.resetTestingModule();
    await nextTask();
    expect(navigate).not.toHaveBeenCalled();
  });
});

it('drives a Signal Form and a request, with one request for each URL', async () => {
  const asked: object[] = [];
  const source = {
    watch: (key: { search: string; page: number }) => {
      asked.push(key);
      return of({ value: key.search, loading: false, error: undefined });
    },
  };
  @Component({
    imports: [FormField],
    template: '<input [formField]="fields.search" /><output>{{ result().value }}</output>',
  })
  class Search {
    readonly params = urlModel({ search: '', page: 1 });
    readonly fields = form(this.params);
    readonly result = requestSignal(source, this.params);
  }
  const { router, stable, travel } = await open('/other?search=a', {
    other: { component: Search },
  });
  await stable();
  const input = document.querySelector('input')!;
  expect(input.value).toBe('a');

  input.value = 'a & b';
  input.dispatchEvent(new Event('input'));
  await stable();
  expect([router.url, document.querySelector('output')!.textContent]).toEqual([
    '/other?search=a%20%26%20b',
    'a & b',
  ]);

  await travel(-1);
  expect(input.value).toBe('a');
  await router.navigateByUrl('/table?search=z');
  await stable();
  expect(asked).toEqual(['a', 'a & b', 'a'].map((search) => ({ search, page: 1 })));
});

describe('with a pageKey', () => {
  const pagedModel = (pageKey = 'page') =>
    TestBed.runInInjectionContext(() =>
      urlModel({ page: 1, search: '' }, { pageKey: pageKey as 'page' }),
    );

  it('starts a new search at the first page, in one step that Back undoes', async () => {
    const { router, started, stable, travel } = await open('/other?page=3');
    const params = pagedModel();
    TestBed.runInInjectionContext(() => form(params))
      .search()
      .value.set('a');
    expect(params()).toEqual({ page: 1, search: 'a' });
    await stable();
    expect([router.url, started]).toEqual(['/other?search=a', ['/other?search=a']]);
    await travel(-1);
    expect(params()).toEqual({ page: 3, search: '' });
  });

  it('keeps the page that a write sets, and the page when nothing changes', async () => {
    await open('/other?page=3');
    const params = pagedModel();
    params.update((now) => ({ ...now }));
    expect(params().page).toBe(3);
    params.set({ page: 4, search: 'a' });
    expect(params()).toEqual({ page: 4, search: 'a' });
  });

  it('refuses one that is no parameter', async () => {
    await open('/other');
    expect(() => pagedModel('offset')).toThrow('SLUICE001: urlModel: pageKey');
  });
});
