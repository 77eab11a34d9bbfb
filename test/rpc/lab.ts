import { QObject, Signal, property, signal, slot, t } from 'qmeta';
import { currentCall } from 'qmeta/rpc';
import { Observable, Subject, range } from 'rxjs';
import { Battery } from '../behaviour/fixtures.js';

/** An object with a slot for each thing that a connection can do. `log` is what its side has seen. */
@QObject('Lab')
export class Lab {
  log = [];
  produced = 0;
  running = 0;
  mostRunning = 0;
  readonly events = new Subject();

  @property(t.int) accessor value = 0;
  @property(t.bytes) accessor blob = new Uint8Array();
  @property(t.nullable(Battery)) accessor battery = null;
  @signal(t.bytes) readonly dumped = new Signal<[Uint8Array]>();

  @slot(t.variant, { returns: t.variant }) echo(value) {
    return value;
  }
  @slot(t.variant) note(value) {
    this.log.push(value);
  }
  @slot(t.int, { returns: t.bytes }) bytes(size) {
    return new Uint8Array(size).fill(7);
  }
  @slot(t.int, { returns: t.bytes }) async bytesLater(size) {
    await new Promise((resolve) => setTimeout(resolve, 5));
    return this.bytes(size);
  }
  @slot(t.int, { returns: t.int }) async work(id) {
    this.log.push(id);
    this.mostRunning = Math.max(this.mostRunning, ++this.running);
    await new Promise(setImmediate);
    this.running--;
    return id;
  }
  @slot() hang() {
    const { signal } = currentCall();
    this.log.push('started');
    signal.addEventListener('abort', () => this.log.push(signal.reason.code));
    return new Promise(() => {});
  }
  @slot({ returns: t.variant }) async whoAmI() {
    const { peer } = currentCall();
    return [peer.peerInfo().name, await peer.call('echo', 'called back')];
  }
  @slot(t.int, { returns: t.int }) async *count(limit) {
    try {
      for (let i = 0; i < limit; i++) yield (this.produced++, i);
    } finally {
      this.log.push('stopped');
    }
  }
  @slot(t.int, { returns: t.int }) range(size) {
    return range(0, size);
  }
  @slot({ returns: t.variant }) watch() {
    this.log.push('called');
    return new Observable((subscriber) => {
      this.log.push('subscribed');
      subscriber.add(() => this.log.push('unsubscribed'));
      return this.events.subscribe(subscriber);
    });
  }
  @slot(t.variant) fire(value) {
    this.events.next(value);
  }
  @slot({ returns: Battery }) make() {
    return new Battery();
  }
}
