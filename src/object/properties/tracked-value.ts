import type { ObjectState } from '../object-state.js';
import type { Binding } from './binding.js';
import { enterGetter, leaveGetter } from './cycles.js';
import { Dependency } from './dependency.js';
import { beginBatch, endBatch, enqueue, scheduler, type Delivery } from '../../reactive/scheduler.js';

export const NO_VALUE = Symbol.for('qmeta.v2.noValue');

const CLEAN = 0;
/** Something further upstream changed, so a source may have. */
const DOUBTFUL = 1;
const DIRTY = 2;

/**
 * The half of a `Cell` that keeps its value up to date. A write marks the cell and its readers; announcing then pulls
 * fresh values through them, which is why nobody sees a half-updated state. A cell with no watcher and no reader
 * sleeps: it has no sources, and writes pass it by.
 */
export abstract class TrackedValue implements Delivery {
  value: unknown = undefined;
  /** Grows whenever the content of the value changes, or the getter throws. */
  version = 0;
  /** Grows with `version`, and also for an equal object: readers may hold on to it, or see its order. */
  identityVersion = 0;
  /** What the getter threw, in place of a value. */
  failure: { error: unknown } | undefined = undefined;
  isQueued = false;
  /**
   * Whether it is known to be watched and to have announced a plain value, with no source and no reader. That opens the
   * short path for a write. A delivery sets it, and whatever could make it untrue clears it.
   */
  isAlone = false;
  firstReader: Dependency | undefined = undefined;
  lastReader: Dependency | undefined = undefined;

  /** A copy of `value`, so that a list that was changed in place and assigned again still counts as changed. */
  protected snapshot: unknown = NO_VALUE;
  /** Whether the constraint `isPlain` for `value`. */
  protected isPlain = false;
  /** Set by `notify()`: announce even an equal value. */
  protected isForced = false;
  protected isRefreshing = false;
  protected watchers = 0;

  private status: typeof CLEAN | typeof DOUBTFUL | typeof DIRTY = DIRTY;
  /** In the order they were read. A getter that reads the same ones again allocates nothing. */
  private sources: Dependency[] | undefined = undefined;
  private sourceCount = 0;
  /** Where the latest reader put this cell among its sources: the quick test for a repeated read. */
  private lastReadAt = 0;

  constructor(
    readonly state: ObjectState,
    readonly binding: Binding,
  ) {}

  abstract deliver(): void;

  get isAwake(): boolean {
    return this.watchers > 0 || this.firstReader !== undefined;
  }

  /** Whether `read()` can answer for the getter. One that read no property could have changed unnoticed. */
  get isCached(): boolean {
    return this.sourceCount > 0;
  }

  protected get isClean(): boolean {
    return this.status === CLEAN;
  }

  protected get isUnlinked(): boolean {
    return !this.isRefreshing && this.sourceCount === 0 && this.firstReader === undefined;
  }

  sleepIfUnused(): void {
    if (this.isAwake) return;
    this.status = DIRTY;
    this.value = this.failure = undefined;
    this.snapshot = NO_VALUE;
    this.dropSourcesFrom((this.sourceCount = 0));
  }

  /** The current value. Becomes a source of the running getter, if there is one. */
  read(): unknown {
    // Recorded first, so that a reader that runs into a cycle here still learns when the cycle is gone.
    const dependency = scheduler.reader?.dependOn(this);
    this.refresh();
    if (dependency !== undefined) dependency.version = this.identityVersion;
    if (this.failure !== undefined) throw this.failure.error;
    return this.value;
  }

  /** Says that the getter may now answer differently. Call it inside a batch. */
  invalidate(force = false): void {
    if (!this.isAwake) return;
    this.isAlone = false;
    this.isForced ||= force;
    const wasClean = this.status === CLEAN;
    this.status = DIRTY;
    if (wasClean) this.spread();
  }

  /** Brings `value`, `failure` and `version` up to date. */
  refresh(): void {
    if (this.status === CLEAN && !this.isRefreshing) return;
    enterGetter(this.state.object, this.binding);
    beginBatch();
    const isDirty = this.status === DIRTY;
    this.status = CLEAN;
    this.isRefreshing = true;
    try {
      if (isDirty || this.hasChangedSource()) this.evaluate();
      if (this.status !== CLEAN) this.overlookOwnWrites();
    } finally {
      this.isRefreshing = false;
      leaveGetter(this.binding);
      endBatch();
    }
  }

  protected isSame(a: unknown, b: unknown): boolean {
    if (a === b) return true;
    return a !== NO_VALUE && b !== NO_VALUE && this.binding.property.constraint.type.equals(a, b);
  }

  private spread(): void {
    if (this.watchers > 0) enqueue(this);
    for (let link = this.firstReader; link !== undefined; link = link.next) {
      if (link.reader.status !== CLEAN) continue;
      link.reader.status = DOUBTFUL;
      link.reader.spread();
    }
  }

  private hasChangedSource(): boolean {
    for (let i = 0; i < this.sourceCount; i++) {
      const { source, version } = this.sources![i]!;
      if (source.isRefreshing) return true; // a cycle, which evaluating will name
      source.refresh();
      if (source.identityVersion !== version) return true;
    }
    return false;
  }

  private evaluate(): void {
    const { reader } = scheduler;
    const { version } = this;
    scheduler.reader = this;
    this.sourceCount = 0;
    try {
      const value = this.binding.evaluate(this.state.object);
      const { constraint } = this.binding.property;
      const isPlain = constraint.isPlain(value);
      if (this.isForced || (isPlain ? value !== this.snapshot : !this.isSame(value, this.snapshot))) {
        if (!isPlain) this.binding.checkStored(value);
        this.snapshot = isPlain ? value : constraint.type.copy(value);
        this.version++;
      } else if (this.failure !== undefined) {
        this.version++;
      }
      this.value = value;
      this.isPlain = isPlain;
      this.failure = undefined;
    } catch (error) {
      this.failure = { error };
      this.version++;
    } finally {
      scheduler.reader = reader;
      this.dropSourcesFrom(this.sourceCount);
      if (this.version !== version || typeof this.value === 'object') this.identityVersion++;
    }
  }

  /** A getter that writes a property which it also reads would otherwise never be up to date. */
  private overlookOwnWrites(): void {
    for (const dependency of this.sources ?? []) {
      if (!dependency.source.isRefreshing) dependency.source.refresh();
      dependency.version = dependency.source.identityVersion;
    }
    if (this.isAwake) this.status = CLEAN;
  }

  private dependOn(source: TrackedValue): Dependency {
    source.isAlone = false;
    const sources = (this.sources ??= []);
    const repeated = source.lastReadAt < this.sourceCount ? sources[source.lastReadAt] : undefined;
    if (repeated?.source === source) return repeated;
    const index = (source.lastReadAt = this.sourceCount++);
    const expected = sources[index];
    if (expected?.source === source) return expected;
    // Moved out of the way, not removed: its cell must not fall asleep if it is read again further on.
    if (expected !== undefined) sources.push(expected);
    return (sources[index] = new Dependency(source, this));
  }

  private dropSourcesFrom(index: number): void {
    while (this.sources !== undefined && this.sources.length > index) this.sources.pop()!.remove();
  }
}
