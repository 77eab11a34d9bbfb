/** First in, first out. `Array.shift` would move every item of a long array. */
export class Queue<T> {
  private items: (T | undefined)[] = [];
  private head = 0;

  get size(): number {
    return this.items.length - this.head;
  }

  push(item: T): void {
    this.items.push(item);
  }

  peek(): T | undefined {
    return this.items[this.head];
  }

  shift(): T | undefined {
    if (this.size === 0) return undefined;
    const item = this.items[this.head];
    this.items[this.head++] = undefined;
    if (this.head * 2 < this.items.length) return item;
    this.items = this.size === 0 ? [] : this.items.slice(this.head);
    this.head = 0;
    return item;
  }

  /** Empties it, and returns what it held. */
  takeAll(): T[] {
    const all = this.items.slice(this.head) as T[];
    [this.items, this.head] = [[], 0];
    return all;
  }
}
