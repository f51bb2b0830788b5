import {
  ApplicationRef,
  Component,
  destroyPlatform,
  NgZone,
  provideZoneChangeDetection,
} from '@angular/core';
import { toSignal } from '@angular/core/rxjs-interop';
import { TestBed } from '@angular/core/testing';
import { bootstrapApplication } from '@angular/platform-browser';
import { provideServerRendering, renderApplication } from '@angular/platform-server';
import { setTimeout as setNodeTimeout } from 'node:timers';
import { of } from 'rxjs';
import { RequestCache } from './request-cache';

// Converted to CommonJS for Jest, Angular's server takes this whole module for its default export.
jest.mock(
  '../../../node_modules/@angular/platform-server/third_party/domino/bundled-domino.mjs',
  () =>
    jest.requireActual(
      '../../../node_modules/@angular/platform-server/third_party/domino/bundled-domino.mjs',
    ).default,
);

const providers = 'Zone' in globalThis ? [provideZoneChangeDetection()] : [];

@Component({ selector: 'app-order', template: '{{ order() }}' })
class OrderPage {
  readonly cache = new RequestCache((id: number) => of(`order ${id}`));
  readonly order = toSignal(this.cache.get(7));
}

afterEach(() => jest.restoreAllMocks());

it('lets an app become stable while entries wait to expire, with or without an injector', async () => {
  TestBed.configureTestingModule({ providers });
  const zone = TestBed.inject(NgZone);
  const create = () => new RequestCache(() => of('value'));
  const caches = zone.run(() => [create(), TestBed.runInInjectionContext(create)]);
  zone.run(() => caches.forEach((cache) => cache.get('a').subscribe()));
  expect(zone.hasPendingMacrotasks).toBe(false);
  await TestBed.inject(ApplicationRef).whenStable();
  expect(caches.map(({ size }) => size)).toEqual([1, 1]);
  caches[0].destroy();
});

it('does not keep a Node process alive', () => {
  const start = jest.spyOn(globalThis, 'setTimeout').mockImplementation(setNodeTimeout);
  new RequestCache(() => of('value')).set('a', 'value');
  expect(start.mock.results.map(({ value }) => value.hasRef())).toEqual([false]);
});

// Last, because it replaces the test platform with the server's.
it('lets a server render finish', async () => {
  destroyPlatform();
  jest.spyOn(console, 'log').mockImplementation(); // Angular announces its development mode.
  const config = { providers: [provideServerRendering(), providers] };
  const html = await renderApplication(
    (context) => bootstrapApplication(OrderPage, config, context),
    {
      document: '<app-order></app-order>',
    },
  );
  expect(html).toContain('order 7');
});
