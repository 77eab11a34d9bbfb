import { html, nothing, type PropertyValues, type TemplateResult } from 'lit';
import { messageOf } from '../../../support/error.js';
import { presentType } from '../../../types/plain-form.js';
import { inputs, PanelElement } from '../element.js';
import { fault, iconButton } from '../parts.js';
import { controlOf, partsOf, type Parts } from './controls.js';
import type { Editing, Field } from './field.js';
import { TextBox } from './text-box.js';

let lastId = 0;

/** A label and a control for one value of any type, and below them a refusal and the value's parts. */
export class Editor extends PanelElement {
  static override properties = inputs('field', 'action');
  declare field: Field;
  /** A button for the end of the row. */
  declare action: unknown;
  refusal = '';
  private readonly refusalId = `refusal-${++lastId}`;
  private readonly box = new TextBox();
  private isOpen: boolean | undefined;
  private writes = 0;

  focusControl(): void {
    this.querySelector<HTMLElement>('.control :is(input:not([type=range]), select, textarea)')?.focus();
  }

  protected override update(changed: PropertyValues): void {
    // A new value would undo "select all", and the next keystroke would append to the text instead of replacing it.
    const box = this.querySelector(':scope > .row input:focus');
    const isSelected = box instanceof HTMLInputElement && box.value !== '' && String(getSelection()) === box.value;
    const hadFocus = this.contains(document.activeElement);
    super.update(changed);
    if (isSelected) box.select();
    // Buttons such as Clear go away when they are pressed.
    if (hadFocus && !this.contains(document.activeElement))
      this.querySelector<HTMLElement>('input, select, textarea, button')?.focus();
  }

  protected override render(): TemplateResult {
    const { field, refusal } = this;
    let control: unknown;
    let parts: Parts | undefined;
    try {
      const editing: Editing = {
        field,
        type: presentType(field.type),
        value: field.read(),
        refusalId: refusal === '' ? undefined : this.refusalId,
        commit: (make) => void this.commit(make),
      };
      [control, parts] = [controlOf(editing, this.box), partsOf(editing)];
    } catch (error) {
      control = fault(messageOf(error));
    }
    const isOpen = parts !== undefined && (this.isOpen ?? parts.startsOpen);
    const dismiss = iconButton('close', 'Dismiss', () => (this.focusControl(), this.reset()));
    return html`<div class="row" @keydown=${(event: KeyboardEvent) => event.key === 'Escape' && this.reset()}>
        ${
          parts === undefined
            ? html`<span class="label" @click=${() => this.focusControl()}>${field.label}</span>`
            : this.foldButton(parts, isOpen)
        }
        <div class="control">${control}</div>
        <span class="action">${this.action}</span>
      </div>
      ${refusal === '' ? nothing : html`<div id=${this.refusalId}>${fault(`Refused: ${refusal}`, dismiss)}</div>`}
      ${isOpen ? html`<div class="parts" role="group" aria-label=${field.label}>${parts!.rows()}</div>` : nothing}`;
  }

  private foldButton({ summary }: Parts, isOpen: boolean): TemplateResult {
    const fold = (): void => {
      this.isOpen = !isOpen;
      this.requestUpdate();
    };
    return html`<button type="button" class="label fold" title=${summary} aria-expanded=${isOpen} @click=${fold}>
      ${this.field.label}
    </button>`;
  }

  private reset(): void {
    this.box.discard();
    this.refusal = '';
    this.requestUpdate();
  }

  private async commit(make: () => unknown): Promise<void> {
    const write = ++this.writes;
    this.refusal = '';
    this.requestUpdate();
    try {
      await this.field.write!(make());
    } catch (error) {
      if (write === this.writes) this.refusal = messageOf(error);
    }
    this.requestUpdate();
  }
}
