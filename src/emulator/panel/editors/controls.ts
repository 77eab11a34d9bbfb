// Which control a type gets.
import { html, nothing, type TemplateResult } from 'lit';
import { metaObjectOf } from '../../../object/class-record.js';
import { isReplica } from '../../../rpc/browser/index.js';
import type { EnumType } from '../../../types/enum-type.js';
import { iconButton } from '../parts.js';
import { replicasIn } from '../state/replica-ref-counts.js';
import { counted, displayText } from '../text.js';
import { dropDown, flagBoxes, toggle } from './choices.js';
import { initialValue, mayBeAbsent, type Editing } from './field.js';
import { objectRows } from './members.js';
import { slider } from './numbers.js';
import { itemRows, recordRows } from './structures.js';
import type { TextBox } from './text-box.js';

/** The rows that unfold below a value. They are made only when shown, since objects can nest without end. */
export interface Parts {
  readonly summary: string;
  readonly startsOpen: boolean;
  readonly rows: () => unknown;
}

export function partsOf(editing: Editing): Parts | undefined {
  const { field, type, value } = editing;
  if (value == null) return undefined;
  if (isReplica(value)) {
    if (field.ancestors.includes(value)) return undefined;
    const summary = metaObjectOf(value).className();
    return { summary, startsOpen: field.ancestors.length <= 1, rows: () => objectRows(value, field.ancestors) };
  }
  if (type.kind === 'record') return { summary: type.name(), startsOpen: true, rows: () => recordRows(editing) };
  if (!['list', 'set', 'map'].includes(type.kind)) return undefined;
  const size = Array.isArray(value) ? value.length : (value as Set<unknown>).size;
  return { summary: counted(size, 'item'), startsOpen: false, rows: () => itemRows(editing) };
}

function readingText({ field, type, value }: Editing): string {
  if (value == null) return 'none';
  if (field.ancestors.includes(value)) return `${metaObjectOf(value).className()}, shown above`;
  if (typeof value === 'boolean') return value ? 'Yes' : 'No';
  const isFraction = typeof value === 'number' && !Number.isInteger(value) && type.name() === 'double';
  return displayText(type, isFraction ? Number(value.toPrecision(10)) : value);
}

function reading(editing: Editing): TemplateResult {
  const { field, value } = editing;
  return html`<output class=${value == null ? 'soft' : ''} aria-label=${field.label} aria-live="off"
    >${readingText(editing)}</output
  >`;
}

function input(editing: Editing, box: TextBox): unknown {
  const { field, type, value, commit } = editing;
  switch (type.kind) {
    case 'bool':
      return toggle(editing);
    case 'number':
      return html`${slider(editing)}${box.render(editing)}`;
    case 'enum':
      return (type as EnumType<number>).enumerator().isFlag() ? flagBoxes(editing) : dropDown(editing);
    case 'oneOf':
      return dropDown(editing);
    case 'record':
      return html`${reading(editing)}${iconButton('add', `Set ${field.label}`, () => commit(() => initialValue(type)))}`;
    default:
      // Text cannot stand for an object.
      return type.kind === 'object' || replicasIn(value).length > 0 ? reading(editing) : box.render(editing);
  }
}

/** The control beside the label. A structure or an object has just its rows. */
export function controlOf(editing: Editing, box: TextBox): TemplateResult {
  const { field, type, value, commit } = editing;
  const hasOnlyRows =
    value != null && (type.kind === 'record' || (isReplica(value) && !field.ancestors.includes(value)));
  const canClear = field.write !== undefined && value != null && mayBeAbsent(field);
  const clear = (): void => (box.discard(), commit(() => field.type.defaultValue()));
  const { unit } = field.options;
  return html`${hasOnlyRows ? nothing : field.write === undefined ? reading(editing) : input(editing, box)}
    <span class="unit" ?data-blank=${unit === undefined}>${unit}</span>
    ${canClear ? iconButton('clear', `Clear ${field.label}`, clear) : nothing}`;
}
