import { NgZone } from '@angular/core';

const overTheWire = (value: unknown) => JSON.parse(JSON.stringify(value));

/** One connection of the extension, and the monitor's log of it, with the extension's quirks. */
export class FakeInstance {
  log: { id: number; action: { type: string }; state: unknown }[] = [];
  readonly errors: string[] = [];
  readonly calls: string[] = [];
  /** Action types that the extension's own settings hide. */
  denyList: string[] = [];
  listeners: ((message: unknown) => void)[] | undefined = [];
  touchedInZone = NgZone.isInAngularZone();
  /** The name that the monitor lists it under, if it does. */
  listedAs: string | number | undefined;
  /** What the monitor's Pause button shows. The connection keeps its own flag. */
  showsPaused = false;
  cursor: number | undefined;
  #paused = false;
  #nextId = 0;

  constructor(readonly options) {}

  init(state: unknown, lifted?) {
    this.#note('init');
    this.listedAs = this.options.name;
    this.showsPaused = !!lifted?.isPaused;
    this.log = [{ id: 0, action: { type: '@@INIT' }, state: overTheWire(state) }];
    this.#nextId = 1;
    if (lifted?.computedStates) this.#replaceLog(lifted);
  }

  send(action, state) {
    this.#note('send');
    if (this.#paused) return;
    if (action === null) {
      if (this.denyList.length > 0) throw new TypeError('Cannot read properties of null');
      this.#replaceLog(state);
    } else if (!this.denyList.includes(action.type)) {
      const entry = { action: action.action || action, state };
      this.log.push({ id: this.#nextId++, ...overTheWire(entry) });
      if (this.log.length > this.options.maxAge) this.log.shift();
    }
  }

  subscribe(listener) {
    this.#note('subscribe');
    const index = this.listeners!.push(listener) - 1;
    return () => this.listeners!.splice(index, 1);
  }

  unsubscribe() {
    this.listeners = undefined;
  }

  error(text: string) {
    this.errors.push(text);
  }

  get types() {
    return this.log.map((entry) => entry.action.type);
  }

  emit(message: object) {
    this.listeners?.forEach((listener) => listener(message));
  }

  dispatch(type: string, fields = {}, state?: unknown) {
    if (type === 'PAUSE_RECORDING') this.showsPaused = this.#paused = fields['status'];
    this.emit({ type: 'DISPATCH', payload: { type, ...fields }, state: JSON.stringify(state) });
  }

  jump(index: number) {
    this.dispatch('JUMP_TO_ACTION', { actionId: this.log[index].id }, this.log[index].state);
  }

  revert() {
    this.dispatch('ROLLBACK', {}, this.log[0].state);
  }

  export(currentStateIndex = this.log.length - 1) {
    return overTheWire({
      actionsById: Object.fromEntries(this.log.map(({ id, action }) => [id, { action }])),
      computedStates: this.log.map(({ state }) => ({ state })),
      stagedActionIds: this.log.map(({ id }) => id),
      skippedActionIds: [],
      nextActionId: this.#nextId,
      currentStateIndex,
    });
  }

  import(log) {
    const isCustom = this.options.features.import === 'custom';
    const nextLiftedState = isCustom ? log : log.computedStates.at(-1).state;
    this.dispatch('IMPORT_STATE', { nextLiftedState });
  }

  #replaceLog(lifted) {
    const { stagedActionIds, actionsById, computedStates } = overTheWire(lifted);
    this.log = stagedActionIds.map((id, index) => ({
      id,
      action: actionsById[id].action,
      state: computedStates[index].state,
    }));
    this.#nextId = lifted.nextActionId;
    this.cursor = lifted.currentStateIndex;
  }

  #note(call: string) {
    this.calls.push(call);
    this.touchedInZone ||= NgZone.isInAngularZone();
  }
}

/** Puts the extension on the page. Returns its instances, in order of connection. */
export function installExtension() {
  const instances: FakeInstance[] = [];
  globalThis['__REDUX_DEVTOOLS_EXTENSION__'] = {
    connect(options) {
      options.instanceId ??= instances.length + 1;
      // A second connection with one id takes the listeners of the first.
      instances.find((other) => other.options.instanceId === options.instanceId)?.unsubscribe();
      return instances[instances.push(new FakeInstance(options)) - 1];
    },
  };
  return instances;
}

/** A monitor opens late. The extension replays one instance, without its name, and says `START`. */
export function openMonitor(instances: FakeInstance[]) {
  instances.forEach((instance, index) => {
    instance.listedAs = index ? undefined : instance.options.instanceId;
    if (index) instance.log = [];
  });
  instances.forEach((instance) => instance.emit({ type: 'START' }));
}

/** With the Persist button on, the extension hands each log to the next page's instance of that id. */
export function handBackLogs(before: FakeInstance[], after: FakeInstance[]) {
  for (const instance of after) {
    const saved = before.find(({ options }) => options.instanceId === instance.options.instanceId);
    if (saved) instance.import(saved.export());
  }
}
