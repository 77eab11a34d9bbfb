import { Subject, Subscription } from 'rxjs';
import { metaObjectOf } from '../../../object/class-record.js';
import type { QMetaMethod } from '../../../object/meta/meta-method.js';
import { checkedStateOf } from '../../../object/object-state.js';
import { t } from '../../../types/t.js';
import { Recent } from '../recent.js';
import { displayText } from '../text.js';
import { refCounts } from './replica-ref-counts.js';
import { valuesOf } from './values.js';

const MAX_ENTRIES = 200;

export class LogEntry {
  readonly time = Date.now();
  private text: string | undefined;

  constructor(
    readonly source: string,
    readonly signal: QMetaMethod,
    private readonly args: readonly unknown[],
  ) {}

  /** Formatted lazily, since most entries of a burst are never shown. */
  argumentText(): string {
    const { parameters } = this.signal.data;
    return (this.text ??= this.args.map((arg, i) => displayText(parameters[i] ?? t.variant, arg)).join(', '));
  }
}

/** The latest signals of the pages' objects. */
export class SignalLog {
  readonly changed = new Subject<void>();
  readonly entries = new Recent<LogEntry>(MAX_ENTRIES);
  isPaused = false;
  hasChanges = true;
  /** An object on two pages is logged once. */
  private readonly listeners = new Map<object, Subscription[]>();

  listen(object: object, source: string): Subscription {
    const subscription = new Subscription(() => {
      const others = this.listeners.get(object)!.filter((one) => one !== subscription);
      if (others.length > 0) this.listeners.set(object, others);
      else this.listeners.delete(object);
    });
    this.listeners.set(object, [...(this.listeners.get(object) ?? []), subscription]);
    const add = (signal: QMetaMethod, args: unknown[]): void => {
      if (this.isPaused || this.listeners.get(object)?.[0] !== subscription) return;
      this.entries.add(new LogEntry(source, signal, args));
      this.changed.next();
    };

    const metaObject = metaObjectOf(object);
    const state = checkedStateOf(object, 'The signal log');
    for (const signal of metaObject.declaredSignals()) {
      subscription.add(
        state.signal(signal).connect((...args: unknown[]) => (refCounts.retainTemporarily(args), add(signal, args))),
      );
    }
    for (const property of metaObject.effectiveProperties().filter((one) => one.hasNotifySignal())) {
      const signal = property.notifySignal();
      let isChange = false;
      subscription.add(
        valuesOf(object, property.name()).subscribe((value) => isChange && this.hasChanges && add(signal, [value])),
      );
      isChange = true;
    }
    return subscription;
  }
}
