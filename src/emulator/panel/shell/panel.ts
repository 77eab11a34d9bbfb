import { html, nothing, type TemplateResult } from 'lit';
import { repeat } from 'lit/directives/repeat.js';
import { merge } from 'rxjs';
import { PanelElement } from '../element.js';
import { icon, iconButton } from '../parts.js';
import { HostLink, type LinkStatus } from '../state/host-link.js';
import { Pages } from '../state/pages.js';
import { SignalLog } from '../state/signal-log.js';
import { clientList } from '../tools/clients.js';
import { pageMenu, pageState, quickButtons } from './menus.js';
import { connectionNotice, problemList, tokenForm } from './notices.js';
import { hasMatch } from './search.js';
import { restoreTheme, switchTheme } from './theme.js';

const STATUS_TEXT: Record<LinkStatus, string> = {
  connecting: 'Connecting…',
  connected: 'Connected',
  lost: 'Disconnected',
  locked: 'Locked',
};

/** The whole page. */
export class Panel extends PanelElement {
  private readonly link = new HostLink();
  private readonly log = new SignalLog();
  private readonly pages = new Pages(this.link, this.log);
  private query = '';

  constructor() {
    super();
    restoreTheme();
    merge(this.link.changed, this.pages.changed).subscribe(this.refresh);
    addEventListener('keydown', (event) => this.searchOnSlash(event));
    this.link.start();
  }

  protected override render(): TemplateResult {
    const { link } = this;
    return html`<div class="top">${this.bar()}${connectionNotice(link)}</div>
      ${link.status === 'locked' ? tokenForm(link) : nothing}
      ${
        link.host === undefined
          ? nothing
          : html`<div class="workspace">
              ${pageMenu(link)}
              <main>${problemList(link)}${this.cards()}</main>
              <aside aria-label="Tools">
                <q-console .link=${link} .isOnline=${link.status === 'connected'}></q-console>
                <q-log .log=${this.log}></q-log>
                ${clientList(link)}
              </aside>
            </div>`
      }`;
  }

  private bar(): TemplateResult {
    const { status, host } = this.link;
    const search = (event: Event): void => {
      this.query = (event.target as HTMLInputElement).value.trim();
      this.requestUpdate();
    };
    return html`<header class="bar">
      <h1>
        ${icon('logo')}<span>qmeta <span class="soft">emulator</span></span>
      </h1>
      <span class="status ${status}" role="status">${STATUS_TEXT[status]}</span>
      ${quickButtons(this.link)}
      <div class="search" role="search" ?hidden=${host === undefined}>
        ${icon('search')}
        <input type="search" aria-label="Search" placeholder="Search by name or tag" @input=${search} />
      </div>
      ${iconButton('theme', 'Switch theme', switchTheme)}
    </header>`;
  }

  private cards(): TemplateResult {
    const { link, query } = this;
    const { all } = this.pages;
    const isOpen = (id: number): boolean => pageState(link, id).isOpen;
    // A search also finds closed pages, and only hides open pages that do not match, so their plots keep running.
    const present = all.filter(({ model }) => isOpen(model.id) || (query !== '' && hasMatch(query, model)));
    let hint = query === '' ? 'Every page is closed. Open one from the menu.' : `Nothing matches “${query}”.`;
    if (all.length === 0) hint = 'No plugin has a page.';
    return html`${present.some(({ model }) => hasMatch(query, model)) ? nothing : html`<p class="empty">${hint}</p>`}
      <div class="cards">
        ${repeat(
          present,
          (page) => page,
          (page) =>
            html`<q-card
              ?hidden=${!hasMatch(query, page.model)}
              .shown=${{ link, page, query, state: pageState(link, page.model.id) }}
            ></q-card>`,
        )}
      </div>`;
  }

  private searchOnSlash(event: KeyboardEvent): void {
    const target = event.composedPath()[0] as HTMLElement;
    if (event.key !== '/' || target.isContentEditable || target.matches('input, textarea, select')) return;
    event.preventDefault();
    this.querySelector<HTMLElement>('[type=search]')!.focus();
  }
}
