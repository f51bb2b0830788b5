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
export type { ConnectOptions } from './store/feed';
export { Store } from './store/store';
export type { StoreOptions } from './store/store-options';

export type { Selected, SelectOptions, Selector, ValuesOf } from './selectors/selector';

export type { Effect } from './effects/effect';
export type { EffectCall, Outcome } from './scheduler/call';
export type { EffectOptions, EffectStrategy } from './scheduler/effect-options';
export type { EffectContext } from './scheduler/request';
export type { EffectStatus } from './scheduler/status-board';

export { addTo } from './collector/add-to';
export { Collector } from './collector/collector';
export { injectCollector } from './collector/inject-collector';

// The seam for add-ons.
export { provideStoreObserver } from './add-ons/provide-store-observer';
export { type StoreHandle, storeHandle } from './add-ons/store-handle';
export type { KeyLookup } from './graph/key-index';
export type { EffectEvent } from './scheduler/effect-host';
export { selectByKey } from './selectors/select-by-key';
export type { ChangeOrigin, StoreChange } from './state/store-change';
