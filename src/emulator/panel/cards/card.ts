import { html, nothing, type TemplateResult } from 'lit';
import type { PageState } from '../../model.js';
import { memberRow } from '../editors/members.js';
import { inputs, PanelElement } from '../element.js';
import { fault, iconButton, picture } from '../parts.js';
import { matches } from '../shell/search.js';
import type { HostLink } from '../state/host-link.js';
import type { Page, PageContent } from '../state/pages.js';

/** One page: its custom view and its rows. */
export class Card extends PanelElement {
  static override properties = inputs('shown');
  declare shown: { link: HostLink; page: Page; state: PageState; query: string };

  protected override firstUpdated(): void {
    // The grid's rows are a pixel high, so that cards of any height pack without holes.
    new ResizeObserver(() => (this.style.gridRowEnd = `span ${this.offsetHeight || 1}`)).observe(this);
  }

  protected override render(): TemplateResult {
    const { link, page, state } = this.shown;
    const { id, title, icon, tags } = page.model;
    const isOnline = link.status === 'connected';
    const toggle = (): void => {
      link.callHost((host) => host.setOpen(id, !state.isOpen));
      // The button is about to be removed, so move the keyboard focus to the page's menu entry.
      const index = link.host!.pages.findIndex((one) => one.id === id);
      if (state.isOpen) document.querySelectorAll<HTMLElement>('nav button')[index]?.focus();
    };
    const retry = html`<button @click=${() => void page.fetch(link.host!)}>Retry</button>`;
    return html`<section class="box card" aria-label=${title}>
      <header>
        ${picture(icon)}
        <h2>${title}</h2>
        <span class="tags">${tags.map((tag) => html`<span class="chip">${tag}</span>`)}</span>
        <fieldset role="none" ?disabled=${!isOnline}>
          ${iconButton(state.isOpen ? 'close' : 'add', `${state.isOpen ? 'Close' : 'Open'} ${title}`, toggle)}
        </fieldset>
      </header>
      ${isOnline && page.error !== '' ? fault(`This page is not available. ${page.error}`, retry) : nothing}
      ${page.content === undefined ? nothing : this.body(page.content, isOnline && page.isLive)}
    </section>`;
  }

  private body(content: PageContent, isLive: boolean): TemplateResult {
    const { link, state, query } = this.shown;
    const { model, objects } = content;
    return html`<fieldset class="rows" role="none" ?disabled=${!isLive}>
      ${model.hasView ? html`<q-view .content=${content} ?inert=${!isLive}></q-view>` : nothing}
      ${model.controls.map((control) => {
        const isPlotted = state.plotted.includes(control.key);
        return memberRow({
          ...control,
          object: objects[control.target]!,
          ancestors: [],
          isHidden: !matches(query, model, control),
          plot: {
            isPlotted,
            toggle: () => link.callHost((host) => host.setPlotted(model.id, control.key, !isPlotted)),
          },
        });
      })}
    </fieldset>`;
  }
}
