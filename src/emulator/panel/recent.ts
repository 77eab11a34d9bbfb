/** A bounded buffer with the latest items of a stream that may be endless. */
export class Recent<T> {
  /** How many have been added, kept or not. */
  total = 0;
  private buffer: T[] = [];

  constructor(private readonly limit: number) {}

  add(item: T): void {
    this.total++;
    // Trimming in bulk keeps `add` at amortised constant time.
    if (this.buffer.push(item) >= 2 * this.limit) this.buffer = this.items();
  }

  /** Oldest first. */
  items(): T[] {
    return this.buffer.slice(-this.limit);
  }

  clear(): void {
    [this.buffer, this.total] = [[], 0];
  }
}
