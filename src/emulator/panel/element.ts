import { LitElement, type PropertyDeclarations } from 'lit';
import type { Unsubscribable } from 'rxjs';

/** Declares the properties that a parent's template sets. */
export function inputs(...names: string[]): PropertyDeclarations {
  return Object.fromEntries(names.map((name) => [name, { attribute: false }]));
}

/** Has no shadow root, so that one style sheet, and a disabled fieldset, reach every control. */
export class PanelElement extends LitElement {
  /** The least time between two renderings that `refresh` asks for. */
  protected refreshMs = 16;
  private isRefreshDue = false;
  private subscribed: { key: readonly unknown[]; subscription: Unsubscribable } | undefined;

  /** Throttled rendering: all calls within `refreshMs` lead to one render. */
  protected readonly refresh = (): void => {
    if (this.isRefreshDue) return;
    this.isRefreshDue = true;
    setTimeout(() => {
      this.isRefreshDue = false;
      if (this.isConnected) this.requestUpdate();
    }, this.refreshMs);
  };

  override connectedCallback(): void {
    super.connectedCallback();
    this.requestUpdate();
  }

  override disconnectedCallback(): void {
    super.disconnectedCallback();
    this.subscribed?.subscription.unsubscribe();
    this.subscribed = undefined;
  }

  protected override createRenderRoot(): HTMLElement {
    return this;
  }

  /** Keeps one subscription, until the key changes or the element leaves the page. */
  protected keepSubscribed(key: readonly unknown[], subscribe: () => Unsubscribable): void {
    if (!this.isConnected || this.subscribed?.key.every((part, i) => part === key[i]) === true) return;
    this.subscribed?.subscription.unsubscribe();
    this.subscribed = { key, subscription: subscribe() };
  }
}
