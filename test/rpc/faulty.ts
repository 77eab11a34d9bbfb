import type { Transport } from 'qmeta/rpc';

/** A transport with the faults of a real network at hand. */
export function faulty(inner: Transport) {
  const held = { in: undefined, out: undefined };
  let deliver;
  let isCut = false;
  const pass = (direction, task) => (held[direction] === undefined ? task() : held[direction].push(task));
  return {
    start(receive, closed) {
      deliver = receive;
      inner.start(
        (chunk) => pass('in', () => isCut || deliver(chunk)),
        (cause) => pass('in', () => closed(cause)),
      );
    },
    send: (chunk) => void pass('out', () => isCut || inner.send(chunk)),
    close: () => void pass('out', () => inner.close()),
    bufferedBytes: () => inner.bufferedBytes?.() ?? 0,

    /** Ends the stream with no last word. */
    cut() {
      isCut = true;
      this.resume();
      inner.close();
    },
    /** Holds back what comes in, what goes out, or both. */
    stall(...directions) {
      for (const direction of directions) held[direction] ??= [];
    },
    resume() {
      for (const direction of ['out', 'in']) {
        const tasks = held[direction] ?? [];
        held[direction] = undefined;
        for (const task of tasks) task();
      }
    },
  };
}
