import { html, type TemplateResult } from 'lit';
import { globalNameOf } from '../../labels.js';
import { inputs, PanelElement } from '../element.js';
import { Recent } from '../recent.js';
import type { HostLink } from '../state/host-link.js';
import { readStorage, writeStorage } from '../state/storage.js';
import { MAX_LINES, type Job, type Line, type Report } from './messages.js';

/** Edits a script and runs it in a Web Worker, which can be ended whatever it is doing. */
export class ScriptConsole extends PanelElement {
  static override properties = inputs('link', 'isOnline');
  declare link: HostLink;
  declare isOnline: boolean;
  protected override refreshMs = 100;
  private readonly lines = new Recent<Line>(MAX_LINES);
  private source = readStorage('sessionStorage', 'script') ?? '';
  private worker: Worker | undefined;
  private status = '';

  protected override render(): TemplateResult {
    const isRunning = this.worker !== undefined;
    const names = this.link.host!.pages.map(({ scriptName }) => globalNameOf(scriptName)).filter(Boolean);
    return html`<section class="box console" aria-label="Console">
      <header>
        <h2>Console</h2>
        <span class="soft" aria-live="polite">${this.status}</span>
        <button class="primary" title="Ctrl+Enter" ?disabled=${!this.isOnline} @click=${() => this.run()}>Run</button>
        <button class="danger" ?disabled=${!isRunning} @click=${() => this.stop()}>Stop</button>
      </header>
      <textarea
        aria-label="Script"
        rows="5"
        spellcheck="false"
        autocapitalize="off"
        placeholder=${`JavaScript, with ${[...names, 'sleep'].join(', ')} and observe.\nCtrl+Enter runs it.`}
        .value=${this.source}
        @input=${(event: Event) => this.edit((event.target as HTMLTextAreaElement).value)}
        @keydown=${(event: KeyboardEvent) => this.runOnShortcut(event)}
      ></textarea>
      <div class="tail" role="log" aria-label="Output" tabindex="0" ?hidden=${this.lines.total === 0}>
        <div>${this.lines.items().map(({ kind, text }) => html`<p class=${kind}>${text}</p>`)}</div>
      </div>
    </section>`;
  }

  private edit(source: string): void {
    this.source = source;
    writeStorage('sessionStorage', 'script', source);
  }

  private runOnShortcut(event: KeyboardEvent): void {
    if (event.key !== 'Enter' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    if (this.isOnline) this.run();
  }

  private run(): void {
    this.end('Running…');
    this.lines.clear();
    const worker = (this.worker = new Worker('worker.js'));
    const take = ({ lines, ending }: Report): void => {
      if (this.worker !== worker) return;
      for (const line of lines) this.lines.add(line);
      if (ending === undefined) this.refresh();
      else this.end(ending);
    };
    // A script can call `postMessage` too.
    worker.onmessage = ({ data }: MessageEvent<Report | null>) => Array.isArray(data?.lines) && take(data);
    worker.onerror = ({ message }) =>
      take({ lines: [{ kind: 'error', text: message || 'The script could not be started.' }], ending: 'Failed' });
    worker.postMessage({ source: this.source, token: this.link.token } satisfies Job);
  }

  private stop(): void {
    this.end('Stopped');
    // The button is about to be disabled.
    this.querySelector('textarea')!.focus();
  }

  private end(status: string): void {
    this.worker?.terminate();
    [this.worker, this.status] = [undefined, status];
    this.requestUpdate();
  }
}
