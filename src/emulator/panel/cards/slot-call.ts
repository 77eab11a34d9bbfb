import type { Subscription } from 'rxjs';
import type { QMetaMethod } from '../../../object/meta/meta-method.js';
import { resultType } from '../../../remote/members.js';
import { requireReplica } from '../../../remote/replica/replica.js';
import { messageOf } from '../../../support/error.js';
import { Recent } from '../recent.js';
import { refCounts } from '../state/replica-ref-counts.js';
import { displayText } from '../text.js';

const MAX_ITEMS = 5;

/** One call of a slot. A declaration need not say whether the slot streams, so every reply is read as a stream. */
export class SlotCall {
  readonly results = new Recent<unknown>(MAX_ITEMS);
  state: 'running' | 'done' | 'stopped' | 'failed' = 'running';
  error = '';
  private isAbandoned = false;
  private readonly subscription: Subscription;

  constructor(
    object: object,
    private readonly method: QMetaMethod,
    args: readonly unknown[],
    changed: () => void,
  ) {
    // No timeout: the user has a Stop button instead.
    const reply = requireReplica(object, 'The panel').call(method.methodSignature(), args, { timeout: Infinity });
    this.subscription = reply.stream().subscribe({
      next: (item) => {
        refCounts.retainTemporarily(item);
        if (item !== undefined) this.results.add(item);
        if (this.isAbandoned) this.stop();
        changed();
      },
      error: (error) => (([this.state, this.error] = ['failed', messageOf(error)]), changed()),
      complete: () => ((this.state = 'done'), changed()),
    });
  }

  resultTexts(): string[] {
    return this.results.items().map((item) => displayText(resultType(this.method), item));
  }

  /** Called when the call is no longer displayed. A stream ends, but a plain call is left to finish. */
  abandon(): void {
    this.isAbandoned = true;
    if (this.results.total > 0) this.stop();
  }

  stop(): void {
    this.subscription.unsubscribe();
    if (this.state === 'running') this.state = 'stopped';
  }
}
