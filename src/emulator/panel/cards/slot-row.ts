import { html, nothing, type TemplateResult } from 'lit';
import { metaObjectOf } from '../../../object/class-record.js';
import type { QMetaMethod } from '../../../object/meta/meta-method.js';
import { acceptedOrThrow } from '../../../types/refusal.js';
import type { Editor } from '../editors/editor.js';
import { initialValue, type Field } from '../editors/field.js';
import type { Member } from '../editors/members.js';
import { inputs, PanelElement } from '../element.js';
import { fault } from '../parts.js';
import { counted } from '../text.js';
import { SlotCall } from './slot-call.js';

/** A quick call shows no Stop button, which would only flicker. */
const STOP_AFTER_MS = 250;

/** A slot's button, with a form if it has parameters, and the outcome of its last call. */
export class SlotRow extends PanelElement {
  static override properties = inputs('member');
  declare member: Member;
  private args: unknown[] = [];
  private signature = '';
  private call: SlotCall | undefined;
  private slowCall: SlotCall | undefined;

  private get method(): QMetaMethod {
    return metaObjectOf(this.member.object).findMethods(this.member.member)[0]!;
  }

  protected override willUpdate(): void {
    const { object, member } = this.member;
    if (this.signature !== member) this.args = this.method.data.parameters.map(initialValue);
    this.signature = member;
    this.keepSubscribed([object, member], () => ({ unsubscribe: () => this.call?.abandon() }));
  }

  protected override render(): TemplateResult {
    const { label, member } = this.member;
    const { call, args } = this;
    const stop = (): void => {
      call?.stop();
      this.querySelector<HTMLElement>('.call > button')!.focus();
      this.requestUpdate();
    };
    return html`<form
      class="slot ${args.length > 0 ? 'with-arguments' : ''}"
      aria-label=${args.length > 0 ? label : nothing}
      novalidate
      @submit=${(event: Event) => this.submit(event)}
    >
      ${
        args.length === 0
          ? nothing
          : html`<div class="arguments">
              ${args.map((_, i) => html`<q-editor .field=${this.field(i)}></q-editor>`)}
            </div>`
      }
      <div class="call">
        <button title=${member}>${label}</button>
        ${
          call?.state === 'running' && call === this.slowCall
            ? html`<button type="button" class="danger" aria-label="Stop ${label}" @click=${stop}>Stop</button>`
            : nothing
        }
      </div>
      ${call === undefined ? nothing : this.outcome(call)}
    </form>`;
  }

  private outcome(call: SlotCall): TemplateResult {
    const { state, results } = call;
    const texts = call.resultTexts();
    const word = { running: call === this.slowCall ? 'Running…' : '', done: 'Done', stopped: 'Stopped', failed: '' }[
      state
    ];
    const note = [word, results.total > 1 ? counted(results.total, 'item') : ''].filter(Boolean).join(' · ');
    return html`<output class="outcome" aria-live=${state === 'running' ? 'off' : 'polite'}>
        ${texts.map((text) => html`<code>${text}</code> `)}<span>${note}</span>
      </output>
      ${state === 'failed' ? fault(call.error) : nothing}`;
  }

  private field(index: number): Field {
    const { parameters, parameterNames } = this.method.data;
    const type = parameters[index]!;
    const label = parameterNames[index] || `${type.name()} ${index + 1}`;
    return {
      label,
      type,
      options: {},
      ancestors: [],
      read: () => this.args[index],
      write: (value) => void (this.args[index] = acceptedOrThrow(type.accept(value, true, 0), label)),
    };
  }

  private submit(event: Event): void {
    event.preventDefault();
    // Otherwise the slot would get an earlier value than the one that was typed.
    const refused = [...this.querySelectorAll<Editor>('q-editor')].find((editor) => editor.refusal !== '');
    if (refused !== undefined) return refused.focusControl();
    const { method } = this;
    const args = [...this.args];
    while (args.length > method.data.required && args.at(-1) === undefined) args.pop();
    this.call?.abandon();
    const call = (this.call = new SlotCall(this.member.object, method, args, this.refresh));
    setTimeout(() => call === this.call && ((this.slowCall = call), this.refresh()), STOP_AFTER_MS);
    this.requestUpdate();
  }
}
