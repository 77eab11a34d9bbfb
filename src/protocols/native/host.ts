import { checkedStateOf } from '../../object/object-state.js';
import { nextTurn } from '../../support/timers.js';
import { codecFor } from '../../types/stream/codec.js';
import { t } from '../../types/t.js';
import type { Answer } from '../../remote/calls/dispatcher.js';
import { Kind } from './messages.js';
import { classFrame } from './class-description.js';
import { Feed } from '../../remote/host/object-watcher.js';
import type { Session } from './session.js';

/** An object that is offered under a name. */
export class Publication {
  readonly feed: Feed;

  constructor(object: object) {
    const state = checkedStateOf(object, 'publish()');
    state.assertAlive('publish it');
    classFrame(state.record.metaObject); // so that what is wrong with the class shows now
    this.feed = Feed.of(state);
  }

  admit(session: Session): void {
    const { state } = this.feed;
    session.worker.addReceiver(state.object);
    session.exports.root = this.feed;
    session.incoming.serve(Kind.Acquire, () => (): Answer => {
      state.assertAlive('acquire it');
      return {
        result: undefined,
        write: (writer) => codecFor(t.object).write(writer, state.object),
      };
    });
  }

  /** Ends a connection after the object is destroyed. A slot that destroyed its own object still gets its reply out. */
  dismiss(session: Session): void {
    const message = `The published ${this.feed.state.record.metaObject.className()} was destroyed.`;
    nextTurn(() => void session.incoming.whenIdle().then(() => session.close(message, 'OBJECT_DESTROYED')));
  }
}
