/** The latest items of a flow that may have no end. */
export class Recent<T> {
  /** How many have been added, kept or not. */
  total = 0;
  private kept: T[] = [];

  constructor(private readonly limit: number) {}

  add(item: T): void {
    this.total++;
    // Cutting in bulk keeps adding cheap.
    if (this.kept.push(item) >= 2 * this.limit) this.kept = this.items();
  }

  /** Oldest first. */
  items(): T[] {
    return this.kept.slice(-this.limit);
  }

  clear(): void {
    [this.kept, this.total] = [[], 0];
  }
}
