import type { TrackedValue } from './tracked-value.js';

/** "`reader`'s getter read `source`". It sits in the reader's array and in the source's doubly linked list. */
export class Dependency {
  /** The source's `identityVersion` when it was read. */
  version = 0;
  next: Dependency | undefined = undefined;
  private previous: Dependency | undefined;

  constructor(
    readonly source: TrackedValue,
    readonly reader: TrackedValue,
  ) {
    this.previous = source.lastReader;
    if (this.previous === undefined) source.firstReader = this;
    else this.previous.next = this;
    source.lastReader = this;
  }

  remove(): void {
    const { source, previous, next } = this;
    if (previous === undefined) source.firstReader = next;
    else previous.next = next;
    if (next === undefined) source.lastReader = previous;
    else next.previous = previous;
    source.sleepIfUnused();
  }
}
