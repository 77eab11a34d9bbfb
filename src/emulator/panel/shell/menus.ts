import { html, nothing, type TemplateResult } from 'lit';
import type { PageState } from '../../model.js';
import { picture } from '../parts.js';
import type { HostLink } from '../state/host-link.js';

export function pageState(link: HostLink, id: number): PageState {
  return link.host?.states.find((state) => state.id === id) ?? { id, isOpen: true, plotted: [] };
}

export function pageMenu(link: HostLink): TemplateResult {
  return html`<nav aria-label="Pages">
    ${link.host?.pages.map(({ id, icon, name, title }) => {
      const { isOpen } = pageState(link, id);
      return html`<button
        aria-pressed=${isOpen}
        title=${title}
        ?disabled=${link.status !== 'connected'}
        @click=${() => link.callHost((host) => host.setOpen(id, !isOpen))}
      >
        ${picture(icon)}<span>${icon === '' ? name : title}</span>
      </button>`;
    })}
  </nav>`;
}

export function quickButtons(link: HostLink): TemplateResult {
  return html`<div class="quick" role="group" aria-label="Quick access">
    ${link.host?.buttons.map(
      ({ id, text, toolTip, icon }) =>
        html`<button
          title=${toolTip || nothing}
          ?disabled=${link.status !== 'connected'}
          @click=${() => link.callHost((host) => host.click(id))}
        >
          ${picture(icon)}${text}
        </button>`,
    )}
  </div>`;
}
