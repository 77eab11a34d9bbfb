import { QMetaError } from '../../support/error.js';
import { shared } from '../../support/shared.js';
import type { QMetaType } from '../meta-type.js';

interface Registered {
  readonly from: QMetaType;
  readonly to: QMetaType;
  readonly run: (value: never) => unknown;
}

/** The converters or views that the program has registered, by the names of the two types. */
class FunctionTable {
  private readonly entries = new Map<string, Registered>();

  constructor(private readonly what: string) {}

  get(from: QMetaType, to: QMetaType): Registered | undefined {
    return this.entries.get(pairKey(from.name(), to.name()));
  }

  add(entry: Registered): void {
    const { from, to, run } = entry;
    const subject = `A ${this.what} from ${from.name()} to ${to.name()}`;
    if (typeof run !== 'function') throw new QMetaError('INVALID_ARGUMENT', `${subject} must be a function.`);
    if (this.get(from, to) !== undefined) {
      throw new QMetaError('DUPLICATE_NAME', `${subject} exists already.`);
    }
    this.entries.set(pairKey(from.name(), to.name()), entry);
  }

  remove(from: QMetaType, to: QMetaType): boolean {
    return this.entries.delete(pairKey(from.name(), to.name()));
  }

  forget(type: QMetaType): void {
    for (const { from, to } of this.entries.values()) {
      if (from.name() === type.name() || to.name() === type.name()) this.remove(from, to);
    }
  }
}

export const converters = shared('converters', () => new FunctionTable('converter'));
export const views = shared('views', () => new FunctionTable('view'));

export function pairKey(from: string, to: string): string {
  return `${from} → ${to}`;
}
