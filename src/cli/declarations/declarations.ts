import { metaObjectOf } from '../../object/class-record.js';
import type { QMetaMethod } from '../../object/meta/meta-method.js';
import type { QMetaObject } from '../../object/meta/meta-object.js';
import type { QMetaProperty } from '../../object/meta/meta-property.js';
import { sharedMembers } from '../../remote/members.js';
import { isReplica } from '../../rpc/index.js';
import { unnotifiedProperties } from '../../rpc/webchannel.js';
import { isPlainObject, member } from '../../support/values.js';
import { comment, memberName, Names, quoted } from './names.js';
import { interfaceBlock, TypeNames, unionOf } from './type-names.js';

/** How many overloads of a slot `Remote<T>` preserves. */
const REMOTE_OVERLOADS = 4;

function noteOn(property: QMetaProperty, isUnnotified: boolean): string[] {
  const [min, max] = [property.minimum(), property.maximum()];
  const notes = [
    property.label(),
    min !== undefined && `at least ${min}`,
    max !== undefined && `at most ${max}`,
    property.unit() !== undefined && `in ${property.unit()}`,
    isUnnotified && 'without a notify signal, so it may be stale',
  ].filter(Boolean);
  return notes.length === 0 ? [] : [comment(notes.join(', '))];
}

/** A TypeScript file that declares a server's objects with their local types, for use as the `T` of `Remote<T>`. */
export class Declarations {
  private readonly blocks: string[] = [];
  private readonly names = new Names();
  private readonly objects: string[] = [];
  /** Interface names, keyed by class name and members, so that instances share one, or by a WebChannel replica. */
  private readonly classes = new Map<unknown, string>();
  private readonly observed = new Set<object>();
  private related: readonly QMetaObject[] = [];
  private readonly types = new TypeNames(
    this.names,
    (block) => this.blocks.push(block),
    (className) => this.relatedClass(className),
  );

  /** @param classes - The object's own class, and then the classes that its members refer to. */
  addDescribed(name: string, classes: readonly QMetaObject[]): void {
    this.related = classes;
    this.objects.push(`${memberName(name)}: ${this.declareClass(classes[0]!)};`);
  }

  /** For a WebChannel replica, whose property types can only be inferred from their current values. */
  addObserved(name: string, replica: object): void {
    this.objects.push(`${memberName(name)}: ${this.declareObserved(name, replica)};`);
  }

  /** Makes the replica's type known before any value refers to it. */
  reserve(name: string, replica: object): void {
    this.classes.set(replica, this.names.claim(capitalised(name)));
  }

  toString(): string {
    const body = [...this.blocks, interfaceBlock('Objects', this.objects)].join('\n\n');
    const imports = ['qmeta', 'rxjs']
      .filter((name) => body.includes(`${name}.`))
      .map((name) => `import type * as ${name} from '${name}';\n`);
    return `// Written by \`qmeta types\`.\n${imports.join('')}\n${body}\n`;
  }

  private relatedClass(className: string): string {
    const metaObject = this.related.find((one) => one.className() === className);
    return metaObject === undefined ? 'object' : this.declareClass(metaObject);
  }

  private declareClass(metaObject: QMetaObject): string {
    const { properties, methods } = sharedMembers(metaObject);
    const key = JSON.stringify([
      metaObject.className(),
      properties.map((one) => [one.name(), one.typeName()]),
      methods.map((one) => one.methodSignature()),
    ]);
    if (this.classes.has(key)) return this.classes.get(key)!;
    const name = this.names.claim(metaObject.className());
    this.classes.set(key, name);
    const lines = properties
      .slice(1)
      .flatMap((property) => [
        ...noteOn(property, false),
        `${property.isWritable() ? '' : 'readonly '}${memberName(property.name())}: ${this.types.of(property.metaType())};`,
      ]);
    this.blocks.push(interfaceBlock(name, [...lines, ...this.methodLines(methods)]));
    return name;
  }

  private declareObserved(wanted: string, replica: object): string {
    if (!this.classes.has(replica)) this.reserve(wanted, replica);
    const name = this.classes.get(replica)!;
    if (this.observed.has(replica)) return name;
    this.observed.add(replica);
    const metaObject = metaObjectOf(replica);
    const { properties, methods } = sharedMembers(metaObject);
    const unnotified = unnotifiedProperties(replica);
    const lines = properties
      .slice(1)
      .flatMap((property) => [
        ...noteOn(property, unnotified.includes(property.name())),
        `${memberName(property.name())}: ${this.typeOfValue(property.read(replica), property.name())};`,
      ]);
    for (const enumerator of metaObject.enumerators) {
      const keys = enumerator.entries.map(
        ([key, value]) => `readonly ${memberName(key)}: ${typeof value === 'string' ? quoted(value) : value}`,
      );
      const isFree =
        metaObject.findProperty(enumerator.name()) === undefined && isPlainObject(member(replica, enumerator.name()));
      if (isFree) lines.push(`readonly ${memberName(enumerator.name())}: { ${keys.join('; ')} };`);
    }
    this.blocks.push(interfaceBlock(name, [...lines, ...this.methodLines(methods)]));
    return name;
  }

  /** One value says nothing of a map's other keys, or of what may stand in place of `null`. */
  private typeOfValue(value: unknown, name: string): string {
    if (isReplica(value)) return this.declareObserved(name, value as object);
    if (isPlainObject(value)) return 'Record<string, unknown>';
    if (!Array.isArray(value)) return value === null ? 'unknown' : typeof value;
    const [first] = value as unknown[];
    const isUniform =
      isReplica(first) &&
      value.every((item) => isReplica(item) && metaObjectOf(item as object) === metaObjectOf(first as object));
    const items = (isUniform ? [first] : value).map((item) => this.typeOfValue(item, `${name}Item`));
    return `Array<${unionOf(items)}>`;
  }

  private methodLines(methods: readonly QMetaMethod[]): string[] {
    const overloads = new Map<string, Map<string, string>>();
    const signals: string[] = [];
    for (const method of methods) {
      const parameters = this.parametersOf(method);
      if (method.isSignal()) {
        signals.push(`readonly ${memberName(method.key)}: qmeta.ReadonlySignal<[${parameters}]>;`);
        continue;
      }
      const result = this.types.of(method.returnMetaType());
      const returns =
        method.data.isStream === true ? `rxjs.Observable<${result === 'void' ? 'unknown' : result}>` : result;
      for (const name of [method.name(), method.key]) {
        const known = overloads.get(name) ?? new Map<string, string>();
        overloads.set(name, known.set(parameters, unionOf([known.get(parameters) ?? returns, returns])));
      }
    }
    return [...signals, ...[...overloads].flatMap(([name, all]) => overloadLines(memberName(name), all))];
  }

  private parametersOf(method: QMetaMethod): string {
    const names = new Names();
    const { parameters, required, parameterNames } = method.data;
    const listed = parameters.map((type, i) => {
      const isOptional = i >= required;
      const present = isOptional && type.kind === 'optional' ? type.parts()[0]! : type;
      return `${names.claim(parameterNames[i] || `arg${i + 1}`)}${isOptional ? '?' : ''}: ${this.types.of(present, !method.isSignal())}`;
    });
    return [...listed, ...(method.isUntyped ? [`...${names.claim('more')}: unknown[]`] : [])].join(', ');
  }
}

/** @param overloads - The result for each list of parameters. */
function overloadLines(name: string, overloads: ReadonlyMap<string, string>): string[] {
  if (overloads.size <= REMOTE_OVERLOADS) return [...overloads].map(([list, result]) => `${name}(${list}): ${result};`);
  const lists = [...overloads.keys()].map((list) => `[${list}]`);
  return [`${name}(...args: ${lists.join(' | ')}): ${unionOf([...overloads.values()])};`];
}

function capitalised(name: string): string {
  return name.replace(/(?:^|[\s._-]+)(.)/g, (_, first: string) => first.toUpperCase());
}
