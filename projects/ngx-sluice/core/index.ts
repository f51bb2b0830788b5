export {
  checkOption,
  concatMapEager,
  type ConcatMapEagerOptions,
  paginate,
  type PaginateOptions,
  type Reset,
  type ShareOptions,
  shareWith,
  SluiceError,
} from 'ngx-sluice/operators';

export { batch } from './store/batch';
export type { ConnectOptions } from './kernel/feed';
export { resetStore } from './store/reset-store';
export { Store } from './store/store';
export type { StoreOptions } from './kernel/store-options';

export type { Selected, SelectOptions, Selector, ValuesOf } from './selectors/selector';
export { signalOf } from './selectors/signal-of';

export type { Effect } from './effects/effect';
export { resultOf } from './effects/result-of';
export type { EffectCall, Outcome } from './effects/scheduler/call';
export type { EffectOptions, EffectStrategy } from './effects/scheduler/effect-options';
export type { EffectContext } from './effects/scheduler/request';
export type { EffectStatus } from './effects/scheduler/status-board';

export { addTo } from './collector/add-to';
export { Collector } from './collector/collector';
export { injectCollector } from './collector/inject-collector';

// The seam for add-ons.
export { provideStoreObserver } from './store/provide-store-observer';
export { type StoreHandle, storeHandle } from './store/store-handle';
export type { KeyLookup } from './graph/key-index';
export type { EffectEvent } from './state/effect-event';
export { selectByKey } from './selectors/select-by-key';
export { selectFrom } from './selectors/select-from';
export type { ChangeOrigin, StoreChange } from './state/store-change';
