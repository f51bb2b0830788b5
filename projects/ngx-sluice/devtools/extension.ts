/** The part of the Redux DevTools page API that this entry point uses. */
export interface Extension {
  connect(options: {
    name: string;
    instanceId: string;
    maxAge: number;
    features: object;
  }): Connection;
}

export interface Connection {
  /** Starts the log anew. What `log` gives then replaces the monitor's own values. */
  init(state: unknown, log: MonitorLog & { readonly isPaused: boolean }): void;
  /** With `null` for the action, `state` is a whole log, which replaces the monitor's. */
  send(action: { type: string } | null, state: unknown): void;
  subscribe(listener: (message: MonitorMessage) => void): unknown;
  unsubscribe(): void;
  error(text: string): void;
}

export interface MonitorMessage {
  readonly type: string;
  readonly payload?: {
    readonly type?: string;
    readonly actionId?: number;
    readonly status?: boolean;
    readonly nextLiftedState?: MonitorLog;
  };
  readonly state?: string;
}

/** The monitor's "lifted state". It comes from a file, so any part may be missing. */
export interface MonitorLog {
  readonly actionsById?: Readonly<Record<number, unknown>>;
  readonly stagedActionIds?: readonly number[];
  readonly skippedActionIds?: readonly number[];
  readonly computedStates?: readonly ({ readonly state?: unknown } | null)[];
  readonly currentStateIndex?: number;
  readonly nextActionId?: number;
}

export function findExtension(): Extension | undefined {
  return (globalThis as { __REDUX_DEVTOOLS_EXTENSION__?: Extension }).__REDUX_DEVTOOLS_EXTENSION__;
}

export function connect(extension: Extension, name: string, maxAge: number): Connection {
  return extension.connect({
    name,
    // The default is a counter, and the Persist button hands states back by id after a reload.
    instanceId: name,
    maxAge,
    // Whatever is not listed is switched off.
    features: {
      pause: true,
      persist: true,
      export: true,
      // `true` would deliver one bare state instead of the log.
      import: 'custom',
      jump: true,
      // Skipping is not supported, but without it the rows lose their Jump button too.
      skip: true,
    },
  });
}
