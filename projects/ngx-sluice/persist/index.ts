export { indexedDbStorage } from './indexed-db-storage';
export { persist, type Persistence } from './persist';
export type { PersistOptions } from './persist-options';
export type { StateStorage } from './state-storage';
export { transferState } from './transfer-state';
