/** Stands in for `BroadcastChannel`, which jsdom lacks. Messages wait until a test delivers them. */
export function installChannels() {
  const open = new Set<FakeChannel>();
  const inFlight: { to: FakeChannel; data: unknown }[] = [];
  const posted: unknown[] = [];

  class FakeChannel {
    onmessage?: (event: { data: unknown }) => void;

    constructor(readonly name: string) {
      open.add(this);
    }

    postMessage(data: unknown) {
      if (!open.has(this)) throw new DOMException('Closed.', 'InvalidStateError');
      posted.push(data);
      for (const to of open) if (to !== this && to.name === this.name) inFlight.push({ to, data });
    }

    close() {
      open.delete(this);
    }
  }
  Object.assign(globalThis, { BroadcastChannel: FakeChannel });

  function deliver(index = 0) {
    const [message] = inFlight.splice(index % inFlight.length, 1);
    if (message && open.has(message.to)) message.to.onmessage?.({ data: message.data });
  }

  /** Delivers messages and runs timers until the tabs fall silent. */
  async function quiesce() {
    for (let round = 0; round < 10; round++) {
      await jest.advanceTimersByTimeAsync(1000);
      if (inFlight.length === 0) return;
      for (let count = inFlight.length; count > 0; count--) deliver();
    }
    throw new Error('The tabs keep talking.');
  }

  return { open, posted, inFlight, deliver, quiesce };
}
