// The rows inside a value that has parts. Changing a part writes the whole value.
import { html, nothing, type TemplateResult } from 'lit';
import { member } from '../../../support/values.js';
import type { RecordType } from '../../../types/record-type.js';
import { labelOf } from '../../labels.js';
import { iconButton } from '../parts.js';
import { displayText } from '../text.js';
import { initialValue, type Editing, type Field } from './field.js';

const MAX_ITEMS = 100;

export function recordRows({ field, type }: Editing): TemplateResult[] {
  const record = type as RecordType;
  const { ancestors, write } = field;
  const read = (name: string): unknown => member(field.read() as object, name);
  return record.fields.map(({ name, constraint }) => {
    const replacing = (value: unknown): object =>
      Object.fromEntries(record.fields.map((one) => [one.name, one.name === name ? value : read(one.name)]));
    const part: Field = {
      label: labelOf(name),
      type: constraint.type,
      options: constraint.limits,
      ancestors,
      read: () => read(name),
      write: write && ((value) => write(replacing(value))),
    };
    return html`<q-editor .field=${part}></q-editor>`;
  });
}

type Entry = [key: unknown, item: unknown];

/** For a list, a set or a map. */
export function itemRows({ field, type, value: shown, commit }: Editing): TemplateResult {
  const { ancestors, write } = field;
  const itemType = type.parts().at(-1)!;
  const entries = (): Entry[] => {
    const value = field.read() as Iterable<unknown>;
    return type.kind === 'map' ? [...(value as Iterable<Entry>)] : [...[...value].entries()];
  };
  const build = (all: Entry[]): unknown => (type.kind === 'map' ? new Map(all) : all.map(([, item]) => item));
  const all = entries();

  const rows = all.slice(0, MAX_ITEMS).map(([key, item], index) => {
    const label = type.kind === 'map' ? displayText(type.parts()[0]!, key) : `Item ${index + 1}`;
    const replacing = (value: unknown): unknown => build(entries().map((one, i) => (i === index ? [key, value] : one)));
    // Only a write needs the latest value, and a long collection is costly to go through for each row.
    const read = (): unknown => (field.read() === shown ? item : entries()[index]?.[1]);
    const part: Field = {
      label,
      type: itemType,
      options: {},
      ancestors,
      read,
      write: write && ((value) => write(replacing(value))),
    };
    const remove = (): void => commit(() => build(entries().filter((_, i) => i !== index)));
    return html`<q-editor
      .field=${part}
      .action=${write && iconButton('close', `Remove ${label}`, remove)}
    ></q-editor>`;
  });
  const add = (): void => commit(() => build([...entries(), [0, initialValue(itemType)]]));
  const canAdd = write !== undefined && type.kind === 'list' && itemType.isDefaultConstructible();
  return html`${rows} ${all.length > MAX_ITEMS ? html`<p class="soft">and ${all.length - MAX_ITEMS} more</p>` : nothing}
  ${canAdd ? html`<button type="button" @click=${add}>Add item</button>` : nothing}`;
}
