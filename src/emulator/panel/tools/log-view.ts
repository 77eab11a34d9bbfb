import { html, nothing, type TemplateResult } from 'lit';
import { inputs, PanelElement } from '../element.js';
import { iconButton } from '../parts.js';
import type { LogEntry, SignalLog } from '../state/signal-log.js';

const CLOCK = new Intl.DateTimeFormat('en-GB', { timeStyle: 'medium' });

function line(entry: LogEntry): TemplateResult {
  const call = html`${entry.source}.<b>${entry.signal.name()}</b>(${entry.argumentText()})`;
  return html`<p><time>${CLOCK.format(entry.time)}</time> <span>${call}</span></p>`;
}

export class LogView extends PanelElement {
  static override properties = inputs('log');
  declare log: SignalLog;
  protected override refreshMs = 100;

  protected override willUpdate(): void {
    this.keepSubscribed([this.log], () => this.log.changed.subscribe(this.refresh));
  }

  protected override render(): TemplateResult {
    const { log } = this;
    const entries = log.entries.items();
    const act = (change: () => unknown) => (): void => (change(), this.requestUpdate());
    const toggleChanges = act(() => (log.hasChanges = !log.hasChanges));
    const pause = act(() => (log.isPaused = !log.isPaused));
    const clear = act(() => log.entries.clear());
    return html`<section class="box signals" aria-label="Signal log">
      <header>
        <h2>Signal log</h2>
        <label class="soft" title="Also log the signals of properties">
          <input type="checkbox" .checked=${log.hasChanges} @change=${toggleChanges} />Changes
        </label>
        ${iconButton('pause', 'Pause log', pause, log.isPaused)}${iconButton('clear', 'Clear log', clear)}
      </header>
      <div class="tail" role="log" aria-label="Signals" aria-live="off" tabindex="0">
        <div>
          ${entries.length === 0 ? html`<p class="soft">Signals appear here as they are emitted.</p>` : nothing}
          ${entries.map(line)}
        </div>
      </div>
    </section>`;
  }
}
