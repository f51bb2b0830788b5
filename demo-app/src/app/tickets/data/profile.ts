export interface Profile {
  readonly name: string;
  readonly email: string;
  /** Rises with every write on the server. */
  readonly version: number;
}
