// Checks a class's declaration as a whole and turns it into meta-object data.
import { declarationError } from '../../support/error.js';
import { checkOptions, NAME, TABLE, TEXT, type OptionRule } from '../../support/options.js';
import { EnumType } from '../../types/enum-type.js';
import type { QMetaEnum } from '../../types/meta-enum.js';
import { MetaType } from '../../types/meta-type.js';
import { declareEnumerator, mentionType } from '../../types/registry.js';
import { interfaceId } from '../cast.js';
import type { ClassRecord } from '../class-record.js';
import type { MethodData } from '../meta/meta-method.js';
import type { ClassData, QMetaObject } from '../meta/meta-object.js';
import type { PropertyData } from '../meta/meta-property.js';
import type { QObjectOptions } from './declarations.js';
import { checkSlots, propertyData, signalData, slotData } from './members.js';
import type { MemberDeclaration } from './pending.js';

/** `then` would make `await` call the member; the others belong to the language or to `JSON.stringify`. */
export const RESERVED_NAMES = new Set(['constructor', '__proto__', 'then', 'toJSON']);

const CLASS_RULES: Record<keyof QObjectOptions, OptionRule> = {
  name: NAME,
  enums: TABLE,
  flags: TABLE,
  classInfo: ['an object of strings', (value) => TABLE[1](value) && Object.values(value as object).every(TEXT[1])],
  interfaces: ['an array from declareInterface()', (value) => Array.isArray(value) && value.every(interfaceId)],
};

export function checkClassOptions(className: string, given: unknown): QObjectOptions {
  return checkOptions<QObjectOptions>(className, typeof given === 'string' ? { name: given } : given, CLASS_RULES);
}

function declareEnums(scope: string, enums: object, isFlag: boolean): QMetaEnum[] {
  return Object.entries(enums).map(([name, given]: [string, unknown]) => {
    const token = given instanceof MetaType && given.kind === 'enum' ? (given as EnumType<number>) : undefined;
    const source = token?.source ?? (given as object);
    const type = new EnumType(source, isFlag, { ...token?.names, name, scope });
    const enumerator = type.enumerator(`${scope}.${name}`);
    declareEnumerator(source, enumerator);
    for (const spelling of [type.name(), type.spelling()]) mentionType(type, spelling);
    return enumerator;
  });
}

/** Throws if two members of the class or its base classes share a name, other than as an overload or override. */
export function checkNames(
  { name: className, isGadget, properties, signals, slots }: ClassData,
  parent?: QMetaObject,
): void {
  const claims = new Map<string, string>();
  const claim = (name: string, role: string): void => {
    const subject = `${className}.${name}`;
    if (RESERVED_NAMES.has(name)) throw declarationError(subject, 'has a reserved name. Rename it.');
    const earlier = claims.get(name) ?? role;
    if (earlier !== role) throw declarationError(subject, `is both ${earlier} and ${role}. Remove or rename one.`);
    claims.set(name, role);
  };
  const levels: Pick<ClassData, 'properties' | 'signals' | 'slots'>[] = [{ properties, signals, slots }];
  for (let base = parent; base !== undefined; base = base.superClass()) levels.unshift(base.data);
  for (const level of levels) {
    for (const { name } of level.properties) {
      claim(name, 'a property');
      if (!isGadget) claim(`${name}Changed`, `the signal that property ${name} gets by itself`);
    }
    const isRoot = !isGadget && level === levels[0] && parent !== undefined;
    for (const { name } of level.signals) claim(name, isRoot ? "QObject's own signal" : 'a signal');
    for (const { name, key } of level.slots) for (const one of [name, key]) claim(one, 'a slot');
  }
}

function checkPlacement(subject: string, { decorator, key, isStatic, isPrivate }: MemberDeclaration): string {
  if (isStatic === true)
    throw declarationError(subject, `is static, but @${decorator} is for instances. Remove \`static\`.`);
  if (isPrivate === true || typeof key !== 'string') {
    throw declarationError(
      subject,
      `has no public name, which @${decorator} needs. Use a plain name; \`private\` is fine.`,
    );
  }
  return key;
}

/** A class that is being declared. */
export interface ClassSite {
  readonly name: string;
  readonly prototype: object;
  readonly isGadget: boolean;
  readonly options: QObjectOptions;
  readonly parent: QMetaObject | undefined;
  readonly parentRecord: ClassRecord | undefined;
}

export function classData(site: ClassSite, members: readonly MemberDeclaration[]): ClassData {
  const { name, prototype, isGadget, options, parent } = site;
  // Enums are declared first, so that the members' enum types find their names.
  const enumerators = [
    ...declareEnums(name, options.enums ?? {}, false),
    ...declareEnums(name, options.flags ?? {}, true),
  ];
  const properties: PropertyData[] = [];
  const signals: MethodData[] = [];
  const slots: MethodData[] = [];
  for (const declaration of members) {
    const subject = `${name}.${String(declaration.key)}`;
    const key = checkPlacement(subject, declaration);
    const { decorator, args } = declaration;
    const memberSite = { prototype, key, subject, args };
    if (decorator !== 'slot' && (decorator === 'signal' ? signals : properties).some((one) => one.name === key)) {
      throw declarationError(subject, `has @${decorator} twice. Keep one; for a getter and setter, the getter's.`);
    }
    if (decorator === 'signal' && isGadget) {
      throw declarationError(subject, 'is a signal, but a @metatype is a plain value. Use @QObject on the class.');
    }
    if (decorator === 'slot') slots.push(slotData(memberSite));
    else if (decorator === 'signal') signals.push(signalData(memberSite));
    else properties.push(propertyData(memberSite, parent?.findProperty(key)?.data));
  }
  const constant = isGadget ? properties.find((property) => property.options.constant === true) : undefined;
  if (constant !== undefined) {
    throw declarationError(
      `${name}.${constant.name}`,
      'is constant, but a @metatype is copied by assignment. Use `readonly`.',
    );
  }
  checkSlots(name, prototype, slots);
  const classInfo = Object.entries(options.classInfo ?? {});
  const interfaces = (options.interfaces ?? []).map((one) => interfaceId(one)!);
  const data = { name, isGadget, properties, signals, slots, enumerators, classInfo, interfaces };
  checkNames(data, parent);
  return data;
}
