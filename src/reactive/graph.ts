// The dependency graph. A change only marks what is downstream as stale; values are computed when they are next read,
// sources first, so nobody sees a half-updated state.
import { QMetaError } from '../support/error.js';
import { shared } from '../support/shared.js';
import { beginBatch, endBatch, scheduler } from './scheduler.js';

export const NO_VALUE = Symbol.for('qmeta.v2.noValue');

const CLEAN = 0;
/** Something further upstream changed, so a direct source may have changed. */
const MAYBE_DIRTY = 1;
const DIRTY = 2;

/** How a derived value is computed and compared. One formula can serve many values, each with its own owner. */
export interface Formula {
  /** The name that error messages use. */
  readonly subject: string;
  /** How many evaluations are running, for any owner. Starts at 0. */
  activeRuns: number;
  evaluate(owner: object): unknown;
  /** Whether a value is compared with `===` and kept as it is, without the two methods below. */
  isPlain(value: unknown): boolean;
  equals(a: unknown, b: unknown): boolean;
  /** A copy of a new value, to compare later ones with. Throwing refuses the value. */
  snapshot(value: unknown): unknown;
}

/** The evaluations that are running, innermost last, as two reused arrays. */
const running = shared('runningFormulas', () => ({
  owners: [] as (object | undefined)[],
  formulas: [] as Formula[],
  depth: 0,
}));

/** Marks a formula as running until `leaveFormula`. Throws if it is running for this owner already: that is a cycle. */
export function enterFormula(owner: object, formula: Formula): void {
  const { owners, formulas, depth } = running;
  for (let i = formula.activeRuns === 0 ? depth : 0; i < depth; i++) {
    if (owners[i] !== owner || formulas[i] !== formula) continue;
    const path = [...formulas.slice(i, depth), formula].map(({ subject }) => subject);
    throw new QMetaError(
      'COMPUTED_CYCLE',
      `Computed properties depend on each other: ${path.join(' -> ')}. Make one of them a stored property.`,
    );
  }
  owners[depth] = owner;
  formulas[depth] = formula;
  running.depth++;
  formula.activeRuns++;
}

export function leaveFormula(formula: Formula): void {
  formula.activeRuns--;
  running.owners[--running.depth] = undefined;
}

/** An edge: `dependent` read `source`. It is in the dependent's array and in the source's doubly linked list. */
export interface Dependency {
  readonly source: Source;
  readonly dependent: Derived;
  /** The source's `identityVersion` when it was read. */
  version: number;
  previous: Dependency | undefined;
  next: Dependency | undefined;
}

/** Stands for a value that is stored elsewhere. Call `track()` on each read, and `invalidate()` on each change. */
export class Source {
  /** Grows whenever dependents must be computed again. */
  identityVersion = 0;
  /** Whether `refresh()` is running. */
  isRefreshing = false;
  /** This source's index among the dependencies of its latest reader, to detect a repeated read at once. */
  lastReadAt = 0;
  protected firstDependent: Dependency | undefined = undefined;
  private lastDependent: Dependency | undefined = undefined;

  /** Whether anything needs to hear of a change. */
  get isActive(): boolean {
    return this.firstDependent !== undefined;
  }

  /** Makes this a source of the derived value that is being computed, if there is one. */
  track(): void {
    const dependency = this.recordRead();
    if (dependency !== undefined) dependency.version = this.identityVersion;
  }

  /** Marks everything downstream as stale. Call it inside a batch, whose end runs the watchers. */
  invalidate(): void {
    this.identityVersion++;
    this.propagate();
  }

  /** Brings `identityVersion` up to date, which only a derived value needs. */
  refresh(): void {}

  /** Called whenever a dependent leaves, to free whatever only an active source needs. */
  deactivateIfUnused(): void {}

  addDependent(dependent: Derived): Dependency {
    const previous = this.lastDependent;
    const dependency: Dependency = { source: this, dependent, version: 0, previous, next: undefined };
    if (previous === undefined) this.firstDependent = dependency;
    else previous.next = dependency;
    return (this.lastDependent = dependency);
  }

  removeDependent({ previous, next }: Dependency): void {
    if (previous === undefined) this.firstDependent = next;
    else previous.next = next;
    if (next === undefined) this.lastDependent = previous;
    else next.previous = previous;
    this.deactivateIfUnused();
  }

  protected recordRead(): Dependency | undefined {
    const { reader } = scheduler;
    if (reader === null) scheduler.reader = undefined;
    return reader?.dependOn(this);
  }

  /** Called when a value that was up to date may have changed. It must not run users' code. */
  protected onStale(): void {}

  protected propagate(): void {
    this.onStale();
    for (let link = this.firstDependent; link !== undefined; link = link.next) {
      if (link.dependent.status !== CLEAN) continue;
      link.dependent.status = MAYBE_DIRTY;
      link.dependent.propagate();
    }
  }
}

/**
 * The cached result of a formula, which depends on the sources that its last evaluation read. While it is inactive it
 * has neither a value nor sources: changes cost it nothing, and no source keeps it from being garbage-collected.
 */
export class Derived<F extends Formula = Formula> extends Source {
  value: unknown = undefined;
  /**
   * Grows whenever the content of the value changes, or the formula throws. `identityVersion` grows with it, and also
   * for an equal object, because dependents may hold on to that object or see the order of its entries.
   */
  version = 0;
  /** What the formula threw, in place of a value. */
  failure: { error: unknown } | undefined = undefined;
  status: typeof CLEAN | typeof MAYBE_DIRTY | typeof DIRTY = DIRTY;

  /** A copy of `value`, so that a list that was changed in place and assigned again still counts as changed. */
  protected snapshot: unknown = NO_VALUE;
  /** The formula's `isPlain(value)`. */
  protected isPlain = false;
  /** Set by `invalidate(true)`: even an equal value counts as a change, until a subclass clears this. */
  protected isForced = false;

  /** In the order of reading. An evaluation that reads the same sources again allocates nothing. */
  private dependencies: Dependency[] | undefined = undefined;
  private dependencyCount = 0;

  constructor(readonly formula: F) {
    super();
  }

  get hasSources(): boolean {
    return this.dependencyCount > 0;
  }

  get isClean(): boolean {
    return this.status === CLEAN;
  }

  /** What the formula is evaluated for. */
  protected get owner(): object {
    return this;
  }

  /** The current value, for a caller that keeps it active. Like `track()`, this records a dependency. */
  read(): unknown {
    // Recorded first, so that a dependent that runs into a cycle here still learns when the cycle is gone.
    const dependency = this.recordRead();
    this.refresh();
    if (dependency !== undefined) dependency.version = this.identityVersion;
    if (this.failure !== undefined) throw this.failure.error;
    return this.value;
  }

  /** `read()` for any caller. An inactive value is computed, and stays inactive. */
  get(): unknown {
    try {
      return this.read();
    } finally {
      this.deactivateIfUnused();
    }
  }

  /** Says that the formula may now give another result, even if no source has changed. Call it inside a batch. */
  override invalidate(force = false): void {
    if (!this.isActive) return;
    if (force) this.isForced = true;
    const wasClean = this.status === CLEAN;
    this.status = DIRTY;
    if (wasClean) this.propagate();
  }

  /** Brings `value`, `failure` and both versions up to date. */
  override refresh(): void {
    if (this.status === CLEAN && !this.isRefreshing) return;
    enterFormula(this.owner, this.formula);
    beginBatch();
    const isDirty = this.status === DIRTY;
    this.status = CLEAN;
    this.isRefreshing = true;
    try {
      if (isDirty || this.hasChangedSource()) this.evaluate();
      if (this.status !== CLEAN) this.ignoreOwnWrites();
    } finally {
      this.isRefreshing = false;
      leaveFormula(this.formula);
      endBatch();
    }
  }

  override deactivateIfUnused(): void {
    if (this.isActive) return;
    this.status = DIRTY;
    this.value = this.failure = undefined;
    this.snapshot = NO_VALUE;
    this.dropDependenciesFrom((this.dependencyCount = 0));
  }

  /** Records a read by the running evaluation. */
  dependOn(source: Source): Dependency {
    const dependencies = (this.dependencies ??= []);
    const repeated = source.lastReadAt < this.dependencyCount ? dependencies[source.lastReadAt] : undefined;
    if (repeated?.source === source) return repeated;
    const index = (source.lastReadAt = this.dependencyCount++);
    const expected = dependencies[index];
    if (expected?.source === source) return expected;
    // Moved to the end, not removed: its source must stay active in case this evaluation reads it later.
    if (expected !== undefined) dependencies.push(expected);
    return (dependencies[index] = source.addDependent(this));
  }

  protected isSame(a: unknown, b: unknown): boolean {
    return a === b || (a !== NO_VALUE && b !== NO_VALUE && this.formula.equals(a, b));
  }

  private hasChangedSource(): boolean {
    for (let i = 0; i < this.dependencyCount; i++) {
      const { source, version } = this.dependencies![i]!;
      if (source.isRefreshing) return true; // a cycle, which the evaluation will report
      source.refresh();
      if (source.identityVersion !== version) return true;
    }
    return false;
  }

  private evaluate(): void {
    const { reader } = scheduler;
    const { version, formula } = this;
    scheduler.reader = this;
    this.dependencyCount = 0;
    try {
      const value = formula.evaluate(this.owner);
      const isPlain = formula.isPlain(value);
      if (this.isForced || (isPlain ? value !== this.snapshot : !this.isSame(value, this.snapshot))) {
        this.snapshot = isPlain ? value : formula.snapshot(value);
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
      this.dropDependenciesFrom(this.dependencyCount);
      if (this.version !== version || typeof this.value === 'object') this.identityVersion++;
    }
  }

  /** A formula that changes a source which it also reads would otherwise never be up to date. */
  private ignoreOwnWrites(): void {
    for (const dependency of this.dependencies ?? []) {
      if (!dependency.source.isRefreshing) dependency.source.refresh();
      dependency.version = dependency.source.identityVersion;
    }
    if (this.isActive) this.status = CLEAN;
  }

  private dropDependenciesFrom(index: number): void {
    while (this.dependencies !== undefined && this.dependencies.length > index) {
      const dependency = this.dependencies.pop()!;
      dependency.source.removeDependent(dependency);
    }
  }
}
