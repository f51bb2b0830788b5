export { persist } from './persist';
export type { PersistOptions } from './persist-options';
export type { Persistence } from './persistence';
export { indexedDbStorage } from './storage/indexed-db-storage';
export type { StateStorage } from './storage/state-storage';
export type { StoredType } from './text/stored-type';
export { decodeValue, encodeValue } from './text/value-text';
export { transferState } from './transfer/transfer-state';
