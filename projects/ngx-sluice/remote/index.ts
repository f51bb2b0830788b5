export type { QueuedChange, RemoteCall } from './changes/change';
export type { Outbox } from './changes/courier';
export { type RemoteCollection, remoteCollection } from './remote-collection';
export type { RemoteContext, RemoteOptions } from './remote-options';
export { temporaryId } from './temporary-id';
