export { remoteAction, remoteBulkAction } from './remote-action';
export type { QueuedChange, RemoteCall } from './remote-call';
export { type RemoteCollection, remoteCollection } from './remote-collection';
export { type RemoteLookup, remoteLookup } from './remote-lookup';
export type { Outbox, RemoteContext, RemoteOptions } from './remote-options';
export { type QueryResult, type RemoteQuery, remoteQuery } from './remote-query';
export { type RemoteValue, remoteValue } from './remote-value';
export { temporaryId } from './temporary-id';
export { untilQueued } from './until-queued';
