// Controls for types with a fixed set of values.
import { html, nothing, type TemplateResult } from 'lit';
import { live } from 'lit/directives/live.js';
import type { EnumType } from '../../../types/enum-type.js';
import type { EnumValue } from '../../../types/meta-enum.js';
import type { Literal, OneOfType } from '../../../types/wrappers.js';
import { mayBeAbsent, type Editing } from './field.js';

const isChecked = (event: Event): boolean => (event.target as HTMLInputElement).checked;

export function toggle({ field, value, refusalId, commit }: Editing): TemplateResult {
  return html`<input
      type="checkbox"
      role="switch"
      aria-label=${field.label}
      aria-describedby=${refusalId ?? nothing}
      .checked=${live(value === true)}
      @change=${(event: Event) => commit(() => isChecked(event))}
    />${value == null ? html`<span class="soft">none</span>` : nothing}`;
}

export function dropDown({ field, type, value, refusalId, commit }: Editing): TemplateResult {
  const choices: (readonly [string, unknown])[] =
    type.kind === 'enum'
      ? [...(type as EnumType<EnumValue>).enumerator().entries]
      : (type as OneOfType<Literal>).choices.map((choice) => [String(choice), choice]);
  if (mayBeAbsent(field)) choices.unshift(['—', field.type.defaultValue()]);
  const chosen = choices.findIndex(([, choice]) => choice === value);
  return html`<select
    aria-label=${field.label}
    aria-invalid=${refusalId !== undefined}
    aria-describedby=${refusalId ?? nothing}
    @change=${(event: Event) => commit(() => choices[(event.target as HTMLSelectElement).selectedIndex]![1])}
  >
    ${choices.map(([text], i) => html`<option value=${text} .selected=${live(i === chosen)}>${text}</option>`)}
  </select>`;
}

export function flagBoxes({ field, type, value, commit }: Editing): TemplateResult {
  const meta = (type as EnumType<EnumValue>).enumerator();
  const bitsOf = (flags: unknown): bigint => meta.bitsOf(flags) ?? 0n;
  const flags = meta.entries.map(([key, flag]) => ({ key, bits: bitsOf(flag) })).filter(({ bits }) => bits !== 0n);
  const withFlag = (bits: bigint, isOn: boolean): unknown =>
    meta.fromBits(isOn ? bitsOf(field.read()) | bits : bitsOf(field.read()) & ~bits);
  return html`<div class="flags" role="group" aria-label=${field.label}>
    ${flags.map(
      ({ key, bits }) =>
        html`<label>
          <input
            type="checkbox"
            .checked=${live((bitsOf(value) & bits) === bits)}
            @change=${(event: Event) => commit(() => withFlag(bits, isChecked(event)))}
          />${key}
        </label>`,
    )}
  </div>`;
}
