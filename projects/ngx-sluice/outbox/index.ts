export { type OfflineCopy, offlineCopy } from './offline-copy';
export { outbox } from './outbox';
export type { OutboxOptions } from './outbox-options';
