import { createEnvironmentInjector, EnvironmentInjector, ErrorHandler } from '@angular/core';
import { TestBed } from '@angular/core/testing';
import { SluiceError, Store } from 'ngx-sluice';
import { persist, type PersistOptions } from '../index';
import { formatText, parseText } from '../text/stored-text';
import type { MemoryStorage } from './storages';

const stores: Store<object>[] = [];
afterEach(() => stores.splice(0).forEach((store) => store.destroy()));

/** A store with its own error handler, persisted under the key `app`. */
export function openTab<S extends object>(defaults: S, options: Partial<PersistOptions<S>> = {}) {
  const errors: SluiceError[] = [];
  const injector = createEnvironmentInjector(
    [{ provide: ErrorHandler, useValue: { handleError: (error) => errors.push(error) } }],
    TestBed.inject(EnvironmentInjector),
  );
  const store = new Store(defaults, { name: 'test', injector });
  stores.push(store as unknown as Store<object>);
  const codes = () => errors.map((error) => error.code);
  return { store, errors, codes, ...persist(store, { key: 'app', ...options }) };
}

export const textOf = (state: unknown, version = 1) =>
  formatText({ version, state, stamps: new Map() });

export const stateIn = (text: string) => parseText(text).state;

export const savedIn = (storage: MemoryStorage, key = 'app') => stateIn(storage.texts.get(key)!);

/** Lets timers, slow storages and saves finish. Needs fake timers. */
export const settle = () => jest.advanceTimersByTimeAsync(1000);
