/**
 * Where a change came from: the application, storage or another tab (`restore`), or a debugger
 * (`time-travel`). Add-ons use it to leave each other's writes alone.
 */
export type ChangeOrigin = 'app' | 'restore' | 'time-travel';

/** One change of a store's confirmed state. */
export interface StoreChange<S> {
  readonly previous: S;
  readonly state: S;
  /** The label given to the write, or the name of the effect whose result it applied. */
  readonly label: string | undefined;
  readonly origin: ChangeOrigin;
  /** The same for all writes of one outermost call or batch, and its subscribers' writes. */
  readonly batchId: number;
}
