import { Injectable } from '@angular/core';
import { injectCollector, shareWith, Store } from 'ngx-sluice';
import { defer, finalize, Observable, Subject } from 'rxjs';

/** A hand-driven source behind `shareWith`, and a record of what each observer got from it. */
@Injectable()
export class SharingStore extends Store<SharingState> {
  private readonly subscriptions = injectCollector();
  private source: Subject<number> | undefined;
  private shared$: Observable<number>;

  constructor() {
    super(freshState(defaults), { name: 'sharing', freeze: 'strict' });
    this.shared$ = this.share(defaults);
  }

  /** Options are fixed when the operator is applied, so a change starts the experiment over. */
  restart(changes: Partial<Settings> = {}): void {
    const settings = { ...this.snapshot.settings, ...changes };
    this.subscriptions.clear();
    this.source?.complete();
    this.shared$ = this.share(settings);
    this.setState(freshState(settings), 'restart');
    this.addObserver();
  }

  send(): void {
    const value = this.snapshot.sent.length + 1;
    const entry = { value, heard: this.snapshot.connected };
    this.patchState(({ sent }) => ({ sent: [...sent, entry] }), 'send');
    this.source?.next(value);
  }

  breakSource(): void {
    this.source?.error(new Error('The source broke.'));
  }

  completeSource(): void {
    this.source?.complete();
  }

  addObserver(): void {
    const id = this.snapshot.observers.length + 1;
    const observer: ObserverLog = { id, status: 'listening', values: [] };
    this.patchState(({ observers }) => ({ observers: [...observers, observer] }), 'add observer');

    // Whatever arrives before `subscribe` returns can only have come from the replay buffer.
    let replayed = true;
    const subscription = this.shared$.subscribe({
      next: (value) => this.log(id, ({ values }) => ({ values: [...values, { value, replayed }] })),
      error: () => this.log(id, () => ({ status: 'errored' })),
      complete: () => this.log(id, () => ({ status: 'completed' })),
    });
    replayed = false;
    this.subscriptions.set(id, subscription);
  }

  removeObserver(id: number): void {
    this.subscriptions.set(id, undefined);
    this.log(id, () => ({ status: 'removed' }));
  }

  private share(settings: Settings): Observable<number> {
    const { replay, resetOnError, resetOnComplete, resetOnRefCountZero } = settings;
    // #region share
    const source$ = defer(() => this.openSource()); // counts each subscription

    // Every selector takes the same options: select('orders', { share: { replay: 0 } })
    return source$.pipe(shareWith({ replay, resetOnError, resetOnComplete, resetOnRefCountZero }));
    // #endregion
  }

  private openSource(): Observable<number> {
    this.source = new Subject();
    this.patchState((state) => ({ connected: true, opened: state.opened + 1 }), 'open source');
    return this.source.pipe(finalize(() => this.patchState({ connected: false }, 'close source')));
  }

  private log(id: number, change: (observer: ObserverLog) => Partial<ObserverLog>): void {
    const apply = (observer: ObserverLog): ObserverLog =>
      observer.id === id ? { ...observer, ...change(observer) } : observer;
    this.patchState(({ observers }) => ({ observers: observers.map(apply) }), `observer ${id}`);
  }
}

const defaults = {
  replay: 1,
  resetOnError: true,
  resetOnComplete: false,
  resetOnRefCountZero: true,
};

export type Settings = typeof defaults;

interface ObserverLog {
  readonly id: number;
  readonly status: 'listening' | 'removed' | 'errored' | 'completed';
  readonly values: readonly { readonly value: number; readonly replayed: boolean }[];
}

interface SharingState {
  readonly settings: Settings;
  readonly connected: boolean;
  /** How often the source has been subscribed. */
  readonly opened: number;
  readonly sent: readonly { readonly value: number; readonly heard: boolean }[];
  readonly observers: readonly ObserverLog[];
}

function freshState(settings: Settings): SharingState {
  return { settings, connected: false, opened: 0, sent: [], observers: [] };
}
