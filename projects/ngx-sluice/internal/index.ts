// What the add-ons share. It is no part of the public API, and changes without notice.
export {
  inBackground as ɵinBackground,
  MAX_TIMER_DELAY as ɵMAX_TIMER_DELAY,
  startBackgroundTimer as ɵstartBackgroundTimer,
} from './background-timer';
export {
  backOff as ɵbackOff,
  BASE_DELAY as ɵBASE_DELAY,
  MAX_DELAY as ɵMAX_DELAY,
  requestedDelay as ɵrequestedDelay,
} from './backoff';
export { type CacheKey as ɵCacheKey, toCacheKey as ɵtoCacheKey } from './cache-key';
export { type CacheOwner as ɵCacheOwner, OWNER as ɵOWNER } from './cache-owner';
export { connectionTo as ɵconnectionTo } from './connection';
export {
  type Arrival as ɵArrival,
  type CopiedResults as ɵCopiedResults,
  type CopyPort as ɵCopyPort,
  PARTS as ɵPARTS,
  type SavedResult as ɵSavedResult,
  VALUE_PARTS as ɵVALUE_PARTS,
} from './copy-seam';
export { entitiesAccess as ɵentitiesAccess } from './entities-access';
export { foldText as ɵfoldText } from './fold-text';
export { hasCode as ɵhasCode } from './has-code';
export {
  bodyOf as ɵbodyOf,
  causesOf as ɵcausesOf,
  headerOf as ɵheaderOf,
  isInDoubt as ɵisInDoubt,
  kindOf as ɵkindOf,
  statusOf as ɵstatusOf,
} from './http-failure';
export { isEqual as ɵisEqual } from './is-equal';
export { isPlainObject as ɵisPlainObject } from './is-plain-object';
export {
  isId as ɵisId,
  isIterable as ɵisIterable,
  mapValues as ɵmapValues,
  otherSpelling as ɵotherSpelling,
  rowOf as ɵrowOf,
  withFields as ɵwithFields,
} from './items';
export { laterOutcomes as ɵlaterOutcomes } from './later-outcomes';
export { orUndefined as ɵorUndefined } from './or-undefined';
export { RecentMap as ɵRecentMap } from './recent-map';
export { type Restorer as ɵRestorer, restorersOf as ɵrestorersOf } from './restorers';
export { transferOf as ɵtransferOf } from './transfer';
export {
  ATTACH as ɵATTACH,
  type Attachable as ɵAttachable,
  type Base as ɵBase,
  type Change as ɵChange,
  idsOf as ɵidsOf,
  type OutboxEvent as ɵOutboxEvent,
  type OutboxPort as ɵOutboxPort,
  type QueueEvent as ɵQueueEvent,
  type QueuePort as ɵQueuePort,
} from './outbox-seam';
export type { MockEffect as ɵMockEffect } from './mock-seam';
