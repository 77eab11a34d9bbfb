import { html, noChange, nothing, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import { formatText, parseText } from '../../../types/plain-form.js';
import { mayBeAbsent, type Editing } from './field.js';
import { stepOf } from './numbers.js';

type Box = HTMLInputElement | HTMLTextAreaElement;

const HINTS: Record<string, string> = { dateTime: 'YYYY-MM-DD hh:mm:ss', variant: 'text or JSON' };

function parse({ field, type }: Editing, box: Box): unknown {
  if (box.validity.badInput) throw new TypeError(`${field.label} must be a number.`);
  if (box.value === '' && type.kind !== 'string' && mayBeAbsent(field)) return field.type.defaultValue();
  return parseText(type, box.value, field.label);
}

/** A box for a number or for text. It follows the value, except while it holds something that the user has typed. */
export class TextBox {
  /** `'unreadable'` text stays, so that it can be corrected. */
  private draft: 'none' | 'typing' | 'unreadable' = 'none';
  private shownText = '';
  private isMultiline = false;

  discard(): void {
    this.draft = 'none';
  }

  render(editing: Editing): TemplateResult {
    const { field, type, value, refusalId } = editing;
    const text = value == null ? '' : formatText(type, value);
    if (this.draft === 'unreadable' && text !== this.shownText) this.discard();
    this.shownText = text;
    // An `<input>` would drop the line breaks.
    if (this.draft === 'none') this.isMultiline ||= text.includes('\n');

    const isNumber = type.kind === 'number';
    // A number box cannot hold NaN or Infinity, which then show as its placeholder.
    const fits = !isNumber || Number.isFinite(Number(text));
    const hint = value == null && mayBeAbsent(field) ? 'none' : fits ? HINTS[type.kind] : text;
    const content = this.draft === 'none' ? live(fits ? text : '') : noChange;
    const handle = (event: Event): void => this.handle(event, editing);
    return this.isMultiline
      ? html`<textarea
          rows="3"
          aria-label=${field.label}
          aria-invalid=${refusalId !== undefined}
          aria-describedby=${refusalId ?? nothing}
          .value=${content}
          @input=${handle}
          @keydown=${handle}
          @blur=${handle}
        ></textarea>`
      : html`<input
          type=${isNumber ? 'number' : 'text'}
          min=${field.options.min ?? nothing}
          max=${field.options.max ?? nothing}
          step=${isNumber ? (stepOf(editing) ?? 'any') : nothing}
          placeholder=${hint ?? nothing}
          autocomplete="off"
          spellcheck="false"
          aria-label=${field.label}
          aria-invalid=${refusalId !== undefined}
          aria-describedby=${refusalId ?? nothing}
          .value=${content}
          @input=${handle}
          @keydown=${handle}
          @change=${handle}
          @blur=${handle}
        />`;
  }

  private handle(event: Event, editing: Editing): void {
    if (event.type === 'input') return void (this.draft = 'typing');
    if (event instanceof KeyboardEvent) {
      const isSubmit = event.key === 'Enter' && !event.isComposing && (!this.isMultiline || event.ctrlKey);
      if (!isSubmit) return;
    }
    if (this.draft !== 'typing') return;
    this.draft = 'unreadable';
    editing.commit(() => {
      const value = parse(editing, event.target as Box);
      this.discard();
      return value;
    });
  }
}
