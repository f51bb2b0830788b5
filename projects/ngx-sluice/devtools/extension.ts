/** The part of the Redux DevTools page API that this entry point uses. */
export interface Extension {
  connect(options: { name: string; maxAge: number; features: object }): Connection;
}

export interface Connection {
  init(state: unknown): void;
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
  readonly computedStates?: readonly ({ readonly state?: unknown } | null)[];
  readonly currentStateIndex?: number;
  readonly nextActionId?: number;
}

export function findExtension(): Extension | undefined {
  return (globalThis as { __REDUX_DEVTOOLS_EXTENSION__?: Extension }).__REDUX_DEVTOOLS_EXTENSION__;
}

/** The options are new each time, because the extension writes the connection's id into them. */
export function connect(extension: Extension, name: string, maxAge: number): Connection {
  return extension.connect({
    name,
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
