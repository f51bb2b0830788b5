export type { QueuedChange, RemoteCall } from './remote-call';
export { type RemoteCollection, remoteCollection } from './remote-collection';
export type { Outbox, RemoteContext, RemoteOptions } from './remote-options';
export { temporaryId } from './temporary-id';
