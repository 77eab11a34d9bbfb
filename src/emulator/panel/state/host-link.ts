import { Subject } from 'rxjs';
import { observe } from '../../../object/observe.js';
import { acquire, reasonOf, release, stateOf, type Remote } from '../../../rpc/browser/index.js';
import { fieldOfThrown, messageOf } from '../../../support/error.js';
import { HOST_SERVICE, type HostModel } from '../../model.js';
import { readStorage, writeStorage } from './storage.js';

const RETRY_MS = 1000;

export type Host = Remote<HostModel>;

/** `'locked'` waits for a token; `'lost'` keeps trying. */
export type LinkStatus = 'connecting' | 'connected' | 'lost' | 'locked';

/** Takes `#token=…` out of the address, where it would be bookmarked and shared. */
function takeTokenFromAddress(): string | undefined {
  const [, token] = /^#token=(.+)/.exec(location.hash) ?? [];
  if (token === undefined) return undefined;
  history.replaceState(null, '', location.pathname + location.search);
  try {
    return decodeURIComponent(token);
  } catch {
    return token;
  }
}

/** The panel's connection to the emulator that served it. */
export class HostLink {
  /** Emits when the status or a property of the host has changed. */
  readonly changed = new Subject<void>();
  status: LinkStatus = 'connecting';
  /** Keeps its last values while there is no connection. */
  host: Host | undefined;
  token: string | undefined;
  /** The error message of the last failed call to the host. */
  failure = '';
  private connecting = new AbortController();

  start(): void {
    this.connect(takeTokenFromAddress() ?? readStorage('sessionStorage', 'token'));
    addEventListener('hashchange', () => {
      const token = takeTokenFromAddress();
      if (token !== undefined) this.connect(token);
    });
  }

  connect(token: string | undefined): void {
    this.token = token;
    if (token !== undefined) writeStorage('sessionStorage', 'token', token);
    this.connecting.abort();
    const { signal } = (this.connecting = new AbortController());
    if (this.status === 'connected') {
      this.setStatus('connecting');
      void release(this.host!);
    }
    const options = { token, signal, peerInfo: { name: 'Panel' }, reconnect: { maxDelay: RETRY_MS } };
    acquire<HostModel>(`${location.origin}/${HOST_SERVICE}`, options).then(
      (host) => this.onAcquired(host, signal),
      (error) => this.fail(error, signal),
    );
  }

  callHost(call: (host: Host) => Promise<unknown>): void {
    call(this.host!).catch((error) => this.showFailure(messageOf(error)));
  }

  showFailure(message: string): void {
    this.failure = message;
    this.changed.next();
  }

  private onAcquired(host: Host, signal: AbortSignal): void {
    this.host = host;
    observe(host).subscribe(() => this.changed.next());
    stateOf(host).subscribe((state) => {
      if (state === 'closed') this.fail(reasonOf(host), signal);
      else this.setStatus(state === 'valid' ? 'connected' : 'lost');
    });
  }

  private fail(error: unknown, signal: AbortSignal): void {
    if (signal.aborted) return;
    if (fieldOfThrown(error, 'code') === 'UNAUTHORIZED') return this.setStatus('locked');
    this.setStatus('lost');
    setTimeout(() => signal.aborted || this.connect(this.token), RETRY_MS);
  }

  private setStatus(status: LinkStatus): void {
    this.status = status;
    this.showFailure('');
  }
}
