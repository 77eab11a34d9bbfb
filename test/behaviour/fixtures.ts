import { QObject, Signal, property, setErrorHandler, signal, slot, t } from 'qmeta';
import { expect, inject, onTestFinished } from 'vitest';

export const variant = inject('variant');

@QObject('Battery')
export class Battery {
  @property(t.int, { min: 0, max: 100, unit: '%' }) accessor level = 80;
  @property(t.bool) get low() {
    return this.level < 15;
  }
  @signal(t.string) readonly failed = new Signal<[reason: string]>();

  @slot(t.int, { returns: t.int })
  drain(by: number): number {
    return (this.level -= by);
  }
}

/** What a stream has delivered so far, with 'complete' at its end. */
export function collect(stream) {
  const seen = [];
  stream.subscribe({ next: (value) => seen.push(value), complete: () => seen.push('complete') });
  return seen;
}

/** The errors that reach the error handler during this test. */
export function captureErrors() {
  const errors = [];
  const previous = setErrorHandler((error) => errors.push(error));
  onTestFinished(() => void setErrorHandler(previous));
  return errors;
}

export function failure(code: string, message: string | RegExp = '') {
  const matching = typeof message === 'string' ? expect.stringContaining(message) : expect.stringMatching(message);
  return expect.objectContaining({ code, message: matching });
}

export const nextTurn = () => new Promise((resolve) => setTimeout(resolve));
