// The notices above the pages when something is wrong.
import { html, nothing, type TemplateResult } from 'lit';
import type { Problem } from '../../model.js';
import { fault, icon, iconButton } from '../parts.js';
import type { HostLink } from '../state/host-link.js';
import { counted, shorten } from '../text.js';

export function connectionNotice(link: HostLink): unknown {
  if (link.failure !== '') {
    const dismiss = iconButton('close', 'Dismiss', () => link.showFailure(''));
    return html`<div class="banner">${fault(link.failure, dismiss)}</div>`;
  }
  if (link.status !== 'lost') return nothing;
  const [what, more] =
    link.host === undefined
      ? ['The emulator does not answer.', 'Trying again…']
      : ['Connection lost.', 'These are the last known values. Reconnecting…'];
  return html`<div class="banner offline" role="alert">
    ${icon('warning')}<span><strong>${what}</strong> ${more}</span>
  </div>`;
}

export function tokenForm(link: HostLink): TemplateResult {
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    link.connect((event.currentTarget as HTMLFormElement).querySelector('input')!.value);
  };
  return html`<form class="box token" @submit=${submit}>
    <h2>This emulator needs a token</h2>
    <p>Enter the one that it was started with. It is kept until this tab closes.</p>
    <div class="line">
      <input type="password" aria-label="Token" placeholder="Token" autocomplete="off" required autofocus />
      <button class="primary">Connect</button>
    </div>
    ${link.token === undefined ? nothing : fault('That token was refused.')}
  </form>`;
}

function problemItem({ plugin, message, file, line, count }: Problem): TemplateResult {
  return html`<li>
    <p>
      ${plugin === '' ? nothing : html`<strong>${plugin}</strong>`} <span class="message">${shorten(message)}</span>
      ${count > 1 ? html`<span class="chip">${count} times</span>` : nothing}
    </p>
    ${file === '' ? nothing : html`<code>${line > 0 ? `${file}:${line}` : file}</code>`}
  </li>`;
}

export function problemList(link: HostLink): unknown {
  const problems = link.host?.problems ?? [];
  if (problems.length === 0) return nothing;
  return html`<section class="box problems" aria-label="Problems">
    <header>
      ${icon('warning')}
      <h2 aria-live="polite">${counted(problems.length, 'problem')}</h2>
      <button ?disabled=${link.status !== 'connected'} @click=${() => link.callHost((host) => host.clearProblems())}>
        Clear problems
      </button>
    </header>
    <ul tabindex="0">
      ${problems.map(problemItem)}
    </ul>
  </section>`;
}
