import { html, type TemplateResult } from 'lit';
import { guard } from 'lit/directives/guard.js';
import type { ClientModel } from '../../model.js';
import type { HostLink } from '../state/host-link.js';

function clientItem({ service, version, address, peerInfo }: ClientModel): TemplateResult {
  return html`<li>
    <p><strong>${service}</strong> <span class="soft">${version}</span> <span class="soft address">${address}</span></p>
    ${Object.entries(peerInfo).map(([key, value]) => html`<span class="chip">${key}: ${value}</span> `)}
  </li>`;
}

export function clientList({ host, status }: HostLink): TemplateResult {
  const clients = host?.clients ?? [];
  return html`<section class="box clients ${status === 'connected' ? '' : 'stale'}" aria-label="Clients">
    <header>
      <h2>Clients</h2>
      <span class="chip">${clients.length}</span>
    </header>
    <ul tabindex="0">
      ${guard([clients], () => clients.map(clientItem))}
    </ul>
  </section>`;
}
