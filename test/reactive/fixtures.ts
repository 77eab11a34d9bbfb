// The least that makes variables, computed values and effects of the graph's classes.
import { onTestFinished } from 'vitest';
import { Derived, Source, type Formula } from '../../src/reactive/graph.js';
import { batch } from '../../src/reactive/scheduler.js';
import { Watcher } from '../../src/reactive/watcher.js';
import { reportError, setErrorHandler } from '../../src/support/report.js';

export class Variable<T> extends Source {
  constructor(private stored: T) {
    super();
  }

  get(): T {
    this.track();
    return this.stored;
  }

  set(value: T): void {
    if (value === this.stored) return;
    this.stored = value;
    batch(() => this.invalidate());
  }
}

/** Compares arrays by their items, and everything else by identity. */
function formula(subject: string, evaluate: () => unknown): Formula {
  return {
    subject,
    activeRuns: 0,
    evaluate,
    isPlain: (value) => !Array.isArray(value),
    equals: (a, b) => JSON.stringify(a) === JSON.stringify(b),
    snapshot: (value) => structuredClone(value),
  };
}

export function derived<T>(evaluate: () => T, subject = 'derived'): Derived & { get(): T } {
  return new Derived(formula(subject, evaluate)) as Derived & { get(): T };
}

/** Watches from the start, and records each later value. */
export class Recorder<T> extends Watcher {
  readonly seen: T[] = [];

  constructor(
    evaluate: () => T,
    private readonly listener?: (value: T, previous: T) => void,
  ) {
    super(formula('recorder', evaluate));
    this.watch();
  }

  protected onChange(isNew: boolean, value: unknown, previous: unknown): void {
    if (!isNew) return;
    this.seen.push(value as T);
    this.listener?.(value as T, previous as T);
  }

  protected onFailure(error: unknown): void {
    reportError(error);
  }
}

export function captureErrors(): unknown[] {
  const errors: unknown[] = [];
  const previous = setErrorHandler((error) => errors.push(error));
  onTestFinished(() => void setErrorHandler(previous));
  return errors;
}
