import * as lit from 'lit';
import * as rxjs from 'rxjs';
import * as qmeta from '../../../index.js';
import * as rpc from '../../../rpc/browser/index.js';
import { fieldOfThrown, messageOf } from '../../../support/error.js';
import { VIEW_MODULES_KEY, type VIEW_MODULES } from '../../model.js';
import { inputs, PanelElement } from '../element.js';
import { fault } from '../parts.js';
import type { PageContent } from '../state/pages.js';

type Draw = (element: HTMLElement, scriptInterface: object | undefined) => unknown;

const MODULES: Record<(typeof VIEW_MODULES)[number], object> = { qmeta, 'qmeta/rpc': rpc, rxjs, lit };

/** Runs a page's own module, in a shadow root that keeps its styles and the panel's apart. */
export class CustomView extends PanelElement {
  static override properties = inputs('content');
  declare content: PageContent;
  private error = '';

  protected override render(): lit.TemplateResult {
    return lit.html`<div class="view"></div>${this.error === '' ? lit.nothing : fault(`The view failed. ${this.error}`)}`;
  }

  protected override updated(): void {
    this.keepSubscribed([this.content], () => {
      const running = new rxjs.Subscription();
      this.showError('');
      this.start(running).catch((error) => running.closed || this.showError(messageOf(error)));
      return running;
    });
  }

  private async start(running: rxjs.Subscription): Promise<void> {
    const { model, objects, view } = this.content;
    Object.assign(globalThis, { [Symbol.for(VIEW_MODULES_KEY)]: MODULES });
    const url = URL.createObjectURL(new Blob([view], { type: 'text/javascript' }));
    running.add(() => URL.revokeObjectURL(url));
    running.add(this.catchLaterErrors(url));
    const { default: draw } = (await import(url)) as { default?: Draw };
    if (running.closed) return;
    if (typeof draw !== 'function') throw new TypeError('Its default export must be a function.');

    const holder = this.querySelector('.view')!;
    const element = document.createElement('div');
    (holder.shadowRoot ?? holder.attachShadow({ mode: 'open' })).replaceChildren(element);
    const cleanUp = await draw(element, model.scriptName === '' ? undefined : objects[0]);
    if (typeof cleanUp !== 'function') return;
    running.add(() => {
      try {
        (cleanUp as () => void)();
      } catch (error) {
        reportError(error);
      }
    });
  }

  /** Shows errors from the view's handlers and timers, which are recognised by the view's URL in their stack. */
  private catchLaterErrors(url: string): rxjs.Subscription {
    return rxjs
      .merge(
        rxjs.fromEvent(window, 'error', (event: ErrorEvent): unknown => event.error),
        rxjs.fromEvent(window, 'unhandledrejection', (event: PromiseRejectionEvent): unknown => event.reason),
      )
      .subscribe((error) => String(fieldOfThrown(error, 'stack')).includes(url) && this.showError(messageOf(error)));
  }

  private showError(message: string): void {
    this.error = message;
    this.refresh();
  }
}
