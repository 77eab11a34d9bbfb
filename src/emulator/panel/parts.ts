// Small pieces of markup that the whole panel uses.
import { html, nothing, type TemplateResult } from 'lit';

const ICONS = {
  logo: 'M3 6.5h14M3 13.5h14M13 4v5M7 11v5',
  close: 'M5.5 5.5l9 9M14.5 5.5l-9 9',
  add: 'M10 4.5v11M4.5 10h11',
  plot: 'M2.5 11h3l2.5-6.5 4 11 2.3-5.5h3.2',
  search: 'M9 3.5a5.5 5.5 0 1 0 0 11 5.5 5.5 0 0 0 0-11zM13 13l4 4',
  theme: 'M10 3a7 7 0 1 0 0 14 7 7 0 0 0 0-14zM10 3v14M12.5 4v12M15 5.5v9',
  warning: 'M10 3l7.5 13.5h-15zM10 8.5V12M10 14.3v.1',
  pause: 'M7 5v10M13 5v10',
  clear: 'M4 6h12M8 6V3.5h4V6M5.5 6l.8 10.5h7.4L14.5 6',
};

type IconName = keyof typeof ICONS;

export function icon(name: IconName): TemplateResult {
  return html`<svg class="icon" viewBox="0 0 20 20" aria-hidden="true"><path d=${ICONS[name]} /></svg>`;
}

/** @param isPressed - Makes it a toggle. */
export function iconButton(name: IconName, label: string, click: () => void, isPressed?: boolean): TemplateResult {
  return html`<button
    type="button"
    class="icon-button"
    aria-label=${label}
    title=${label}
    aria-pressed=${isPressed ?? nothing}
    @click=${click}
  >
    ${icon(name)}
  </button>`;
}

export function fault(message: string, action: unknown = nothing): TemplateResult {
  return html`<div class="fault">${icon('warning')}<span role="alert">${message}</span>${action}</div>`;
}

/** A plugin's icon. As an image, an SVG can run no script. */
export function picture(url: string): TemplateResult | typeof nothing {
  return url === '' ? nothing : html`<img src=${url} alt="" width="32" height="32" />`;
}
