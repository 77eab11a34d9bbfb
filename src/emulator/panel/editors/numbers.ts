import { html, nothing } from 'lit';
import { live } from 'lit/directives/live.js';
import { DoubleType } from '../../../types/numbers.js';
import type { Editing } from './field.js';

/** `undefined` where any fraction will do. */
export function stepOf({ field, type }: Editing): number | undefined {
  const { step = type instanceof DoubleType ? undefined : 1 } = field.options;
  return step === undefined ? undefined : Number(step);
}

/** Nothing for a number without both bounds, or with bounds that a slider cannot hold exactly. */
export function slider(editing: Editing): unknown {
  const { field, value, commit } = editing;
  const [min, max] = [Number(field.options.min), Number(field.options.max)];
  if (!(min < max && Math.max(-min, max) <= Number.MAX_SAFE_INTEGER)) return nothing;
  const position = Number(value ?? min);
  const { unit } = field.options;
  return html`<input
    type="range"
    min=${min}
    max=${max}
    step=${stepOf(editing) ?? `1e${Math.floor(Math.log10(max - min)) - 2}`}
    style="--filled: ${(100 * (position - min)) / (max - min)}%"
    aria-label=${field.label}
    aria-valuetext=${unit === undefined ? nothing : `${position} ${unit}`}
    .value=${live(String(position))}
    @input=${(event: Event) => commit(() => (event.target as HTMLInputElement).valueAsNumber)}
  />`;
}
