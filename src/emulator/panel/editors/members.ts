import { html, type TemplateResult } from 'lit';
import { metaObjectOf } from '../../../object/class-record.js';
import { rowsOf } from '../../labels.js';
import { fault } from '../parts.js';

/** A property or slot of a replica, as a row. */
export interface Member {
  readonly object: object;
  /** A property's name, or a slot's signature. */
  readonly member: string;
  readonly label: string;
  readonly ancestors: readonly object[];
  readonly isHidden?: boolean;
  readonly plot?: { readonly isPlotted: boolean; readonly toggle: () => void };
}

export function memberRow(row: Member): TemplateResult {
  const metaObject = metaObjectOf(row.object);
  if (metaObject.findProperty(row.member) !== undefined)
    return html`<q-property ?hidden=${row.isHidden} .member=${row}></q-property>`;
  if (metaObject.findMethods(row.member).length > 0)
    return html`<q-slot ?hidden=${row.isHidden} .member=${row}></q-slot>`;
  return fault(`${row.label}: ${metaObject.className()} has no ${row.member}.`);
}

/** The rows of an object inside a property. */
export function objectRows(object: object, ancestors: readonly object[]): TemplateResult[] {
  return rowsOf(object).map(({ label, member }) => memberRow({ label, member, object, ancestors }));
}
