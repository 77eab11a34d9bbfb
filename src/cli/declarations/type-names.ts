import * as qmeta from '../../index.js';
import { ForeignType, type JsonShape } from '../../protocols/webchannel/client/parameter-types.js';
import type { EnumType } from '../../types/enum-type.js';
import type { QMetaType } from '../../types/meta-type.js';
import type { RecordType } from '../../types/record-type.js';
import { variantMapType } from '../../types/system/builtin-types.js';
import type { Literal, OneOfType } from '../../types/wrappers.js';
import { memberName, quoted, type Names } from './names.js';

const BY_KIND: Record<string, string | undefined> = {
  void: 'void',
  null: 'null',
  bool: 'boolean',
  string: 'string',
  bytes: 'Uint8Array',
  dateTime: 'Date',
};

/** For each JSON shape, the type that is received, and the wider type that may be sent. */
const BY_SHAPE: Record<JsonShape, readonly [received: string, sent?: string]> = {
  number: ['number', 'number | bigint'],
  enum: ['number', 'number | string'],
  text: ['string'],
  date: ['string', 'string | Date'],
  bytes: ['string', 'string | Uint8Array'],
  list: ['unknown[]', 'readonly unknown[]'],
  map: ['Record<string, unknown>', 'object'],
  object: ['object | null'],
  any: ['unknown'],
};

export function unionOf(types: readonly string[]): string {
  return types.length === 0 || types.includes('unknown') ? 'unknown' : [...new Set(types)].join(' | ');
}

function literalOf(value: unknown): string {
  if (typeof value === 'string') return quoted(value);
  if (typeof value === 'bigint') return `${value}n`;
  return typeof value === 'boolean' || Number.isFinite(value)
    ? String(value)
    : typeof value === 'number'
      ? 'number'
      : 'unknown';
}

export function interfaceBlock(name: string, lines: readonly string[]): string {
  return `export interface ${name} {\n${lines.map((line) => `  ${line}\n`).join('')}}`;
}

/** The TypeScript for each type. It declares the enums and structures that it meets. */
export class TypeNames {
  private readonly declared = new Map<string, string>();

  constructor(
    private readonly names: Names,
    private readonly declare: (block: string) => void,
    private readonly classNamed: (className: string) => string,
  ) {}

  of(given: QMetaType, isSent = false): string {
    const type = given.resolved();
    const part = (index: number): string => this.of(type.parts()[index]!);
    switch (type.kind) {
      case 'number':
        return typeof type.defaultValue();
      case 'list':
        return /^[\w$.]+$/.test(part(0)) ? `${part(0)}[]` : `Array<${part(0)}>`;
      case 'set':
        return `Set<${part(0)}>`;
      case 'map':
        return type.origin() === variantMapType.origin() ? 'Record<string, unknown>' : `Map<${part(0)}, ${part(1)}>`;
      case 'nullable':
      case 'optional':
        return unionOf([part(0), String(type.defaultValue())]);
      case 'oneOf':
        return unionOf((type as OneOfType<Literal>).choices.map(literalOf));
      case 'enum':
        return this.enumOf(type as EnumType<number>);
      case 'record':
        return this.structOf(type as RecordType);
      case 'object':
        return this.classNamed(type.name().slice(0, -'*'.length));
      case 'value':
        return Object.hasOwn(qmeta, type.name()) ? `qmeta.${type.name()}` : 'unknown';
      default:
        return type instanceof ForeignType
          ? BY_SHAPE[type.shape].at(isSent ? -1 : 0)!
          : (BY_KIND[type.kind] ?? 'unknown');
    }
  }

  private once(key: unknown[], wanted: string, make: (name: string) => string): string {
    const text = JSON.stringify(key);
    if (this.declared.has(text)) return this.declared.get(text)!;
    const name = this.names.claim(wanted);
    this.declared.set(text, name);
    this.declare(make(name));
    return name;
  }

  private enumOf(type: EnumType<number>): string {
    const meta = type.enumerator();
    const entries = meta.entries.map(([key, value]) => [key, literalOf(value)] as const);
    // TypeScript's enums have no bigints, and no keys that look like numbers.
    const isEnum =
      meta.name() !== '' &&
      meta.representation !== 'bigint' &&
      entries.every(([key]) => String(Number(key)) !== key && key !== '__proto__');
    const body = entries.map(([key, value]) => `  ${memberName(key)} = ${value},\n`).join('');
    const name = isEnum
      ? this.once([meta.name(), entries], meta.name(), (own) => `export enum ${own} {\n${body}}`)
      : undefined;
    if (meta.isFlag()) return typeof type.defaultValue();
    return name ?? unionOf(entries.map(([, value]) => value));
  }

  private structOf(type: RecordType): string {
    const key = [type.name(), type.fields.map(({ name, constraint }) => [name, constraint.type.name()])];
    return this.once(key, type.name(), (own) =>
      interfaceBlock(
        own,
        type.fields.map(({ name, constraint }) => `${memberName(name)}: ${this.of(constraint.type)};`),
      ),
    );
  }
}
