/**
 * Where a change came from. Add-ons use it to leave each other's writes alone.
 *
 * - `app`: the application, an undo or a redo. The change is persisted. It makes an undo step,
 *   unless it is an undo or a redo itself.
 * - `restore`: storage, another tab or a server render. It is not persisted again, and makes no
 *   step.
 * - `time-travel`: a debugger. It is not persisted, and makes no step.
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
