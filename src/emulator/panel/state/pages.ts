import { Subject, Subscription } from 'rxjs';
import { reasonOf, stateOf } from '../../../rpc/browser/index.js';
import { messageOf } from '../../../support/error.js';
import type { PageModel } from '../../model.js';
import type { Host, HostLink } from './host-link.js';
import { refCounts } from './replica-ref-counts.js';
import type { SignalLog } from './signal-log.js';

/** Objects, with the model that they were fetched for: after a restart, the same id may be another page's. */
export interface PageContent {
  readonly model: PageModel;
  readonly objects: readonly object[];
  readonly view: string;
}

/** One page, and the replicas that it shows. */
export class Page {
  /** Stays, with its last values, when its objects close. */
  content: PageContent | undefined;
  isLive = false;
  error = '';
  private cleanUp = new Subscription();

  constructor(
    public model: PageModel,
    private readonly log: SignalLog,
    private readonly changed: () => void,
  ) {}

  async fetch(host: Host): Promise<void> {
    this.releaseObjects();
    const { model } = this;
    const cleanUp = (this.cleanUp = new Subscription());
    try {
      const view = model.hasView ? await host.viewOf(model.id) : '';
      const objects: object[] = await host.objectsOf(model.id);
      for (const object of objects) {
        refCounts.retain(object);
        cleanUp.add(() => refCounts.release(object));
      }
      if (cleanUp.closed) return;
      [this.content, this.isLive] = [{ model, objects, view }, true];
      for (const object of objects) {
        cleanUp.add(this.log.listen(object, model.scriptName || model.name));
        cleanUp.add(stateOf(object).subscribe((state) => state === 'closed' && this.fail(reasonOf(object))));
      }
      this.changed();
    } catch (error) {
      if (!cleanUp.closed) this.fail(error);
    }
  }

  releaseObjects(): void {
    this.cleanUp.unsubscribe();
    [this.isLive, this.error] = [false, ''];
    this.changed();
  }

  private fail(error: unknown): void {
    [this.isLive, this.error] = [false, messageOf(error)];
    this.changed();
  }
}

/** Keeps a `Page` for each page that the host lists, including closed pages, since the signal log listens to them. */
export class Pages {
  readonly changed = new Subject<void>();
  all: readonly Page[] = [];
  private wasConnected = false;

  constructor(
    private readonly link: HostLink,
    private readonly log: SignalLog,
  ) {
    link.changed.subscribe(() => this.sync());
  }

  private sync(): void {
    const { host, status } = this.link;
    const hasReconnected = !this.wasConnected;
    this.wasConnected = status === 'connected';
    if (host === undefined || !this.wasConnected) return;
    const earlier = new Map(this.all.map((page) => [page.model.id, page]));
    this.all = host.pages.map((model) => {
      const page = earlier.get(model.id) ?? new Page(model, this.log, () => this.changed.next());
      page.model = model;
      if (!earlier.delete(model.id) || hasReconnected) void page.fetch(host);
      return page;
    });
    for (const gone of earlier.values()) gone.releaseObjects();
  }
}
