export { outbox } from './outbox';
export type { OutboxOptions } from './outbox-options';
