// Compares declarations by their syntax. Asking the compiler if one is assignable to the other would miss too much:
// it compares methods bivariantly, and erases the type parameters of overloads.
import ts from 'typescript';
import { Declarations } from './declarations.js';

/** A node, with the type arguments that a subclass gave to the base class in which it is declared. */
interface Bound {
  node;
  typeArguments?: Map<ts.Node, Bound>;
}

/** The interfaces that programs implement, which a new required member would break. */
const IMPLEMENTED_BY_USERS = /(Options|Definition|Access|Transport|Like|Endpoint|PluginInterface|HttpServer|Schema)$/;

/** What a program that was written against `released` would miss in `current`. Each line starts with an export. */
export function breakingChanges(released: string, current: string): string[] {
  const [before, after] = [new Declarations(released), new Declarations(current)];
  const comparison = new Comparison(before, after);
  return [...before.exports].flatMap(([name, { declarations }]) => {
    if (!after.exports.has(name)) return [`${name} is no longer exported`];
    const changes = comparison.declarations(declarations, after.exports.get(name).declarations);
    return changes.map((change) => `${name}: ${change}`);
  });
}

const isObjectType = (node) => ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node);
const isOptional = (node) => Boolean(node.questionToken ?? node.dotDotDotToken);
const hasModifier = (node, kind) => node.modifiers?.some((modifier) => modifier.kind === kind) ?? false;
const quote = (node) =>
  `\`${node
    .getText()
    .replace(/\/\/.*/g, '')
    .replace(/\s+/g, ' ')
    .slice(0, 200)}\``;
const within = (parent: Bound, node): Bound => ({ node, typeArguments: parent.typeArguments });

function childrenOf(node): ts.Node[] {
  const children = [];
  ts.forEachChild(node, (child) => void (child.kind !== ts.SyntaxKind.ExportKeyword && children.push(child)));
  return children;
}

/** The type arguments that a reference leaves out. tsc writes them out in an inferred type. */
function defaultArguments(report: Declarations, node): ts.Node[] {
  if (!ts.isTypeReferenceNode(node)) return [];
  const parameters = report.declarationsOf(node.typeName)[0]?.typeParameters ?? [];
  return parameters.slice(node.typeArguments?.length ?? 0).flatMap((parameter) => parameter.default ?? []);
}

/** Sees through parentheses, and through the type parameters of a base class. */
function resolve(report: Declarations, type: Bound): Bound {
  const { node, typeArguments } = type;
  if (ts.isParenthesizedTypeNode(node)) return resolve(report, within(type, node.type));
  const argument = ts.isTypeReferenceNode(node) && typeArguments?.get(report.declarationsOf(node.typeName)[0]);
  return argument ? resolve(report, argument) : type;
}

/** What the overloads of a member, and the members that override it, have in common. */
function keyOf(report: Declarations, member): string {
  const { name } = member;
  const isBrand = name !== undefined && ts.isComputedPropertyName(name) && report.isHelper(name.expression);
  const key = isBrand ? '[brand]' : (name?.getText() ?? ts.SyntaxKind[member.kind]);
  return hasModifier(member, ts.SyntaxKind.StaticKeyword) ? `static ${key}` : key;
}

/** The members of a class, interface or type literal, inherited ones included, and all that it extends. */
function flatten(report: Declarations, declarations: Bound[]): { members: Bound[]; bases: Bound[] } {
  const members = declarations.flatMap((one) => one.node.members.map((node) => within(one, node)));
  const ownKeys = new Set(members.map(({ node }) => keyOf(report, node)));
  const bases = declarations.flatMap((one) =>
    (one.node.heritageClauses ?? [])
      .filter(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)
      .flatMap(({ types }) => types.map((node) => within(one, node))),
  );
  for (const base of [...bases]) {
    const bind = (node) => ({
      node,
      typeArguments: new Map(base.node.typeArguments?.map((type, i) => [node.typeParameters[i], within(base, type)])),
    });
    const inherited = flatten(report, report.declarationsOf(base.node.expression).filter(isObjectType).map(bind));
    members.push(...inherited.members.filter(({ node }) => !ownKeys.has(keyOf(report, node))));
    bases.push(...inherited.bases);
  }
  return { members, bases };
}

/** `isInput` says that the program supplies values of a type, so that the type may come to accept more. */
class Comparison {
  /** The pairs of helper types that are being compared, as they can be recursive. */
  private readonly open: [ts.Node, ts.Node][] = [];

  constructor(
    private readonly before: Declarations,
    private readonly after: Declarations,
  ) {}

  /** Compares all the declarations of one name: overloads, or a type and a value. */
  declarations(old, now, isInput = false): string[] {
    const bound = (nodes) => nodes.map((node) => ({ node }));
    const changes = old.flatMap((node) => {
      const candidates = now.filter(({ kind }) => kind === node.kind);
      if (candidates.some((other) => this.isSameDeclaration(node, other, isInput))) return [];
      const [type, otherType] = [node.type, candidates[0]?.type];
      const isLiteral = [type, otherType].every((one) => one !== undefined && ts.isTypeLiteralNode(one));
      const details = isLiteral ? this.members([{ node: type }], [{ node: otherType }], isInput) : [];
      return details.length > 0 ? details : [`${quote(node)} is gone or has changed`];
    });
    const [oldTypes, newTypes] = [old.filter(isObjectType), now.filter(isObjectType)];
    if (oldTypes.length === 0 || changes.length > 0) return changes;
    return this.members(bound(oldTypes), bound(newTypes), IMPLEMENTED_BY_USERS.test(oldTypes[0].name.text));
  }

  private isSameDeclaration(old, now, isInput: boolean): boolean {
    const [a, b] = [{ node: old }, { node: now }];
    if (ts.isFunctionDeclaration(old)) return this.isSameSignature(a, b, false);
    const isAbstract = (node) => hasModifier(node, ts.SyntaxKind.AbstractKeyword);
    if (!this.isSameTypeParameters(a, b) || (isAbstract(now) && !isAbstract(old))) return false;
    if (isObjectType(old)) return true;
    if (old.type === undefined || now.type === undefined) return this.isSame(a, b, false);
    // A list of names, such as the error codes, may grow.
    const isNames = ts.isUnionTypeNode(old.type) && old.type.types.every((type) => /^'.*'$/.test(type.getText()));
    return this.isSame({ node: old.type }, { node: now.type }, isInput || isNames);
  }

  private members(oldTypes: Bound[], newTypes: Bound[], isInput: boolean): string[] {
    const [old, now] = [flatten(this.before, oldTypes), flatten(this.after, newTypes)];
    const oldKeys = new Set(old.members.map(({ node }) => keyOf(this.before, node)));
    const isKept = (member: Bound) =>
      now.members.some(
        (other) =>
          keyOf(this.before, member.node) === keyOf(this.after, other.node) && this.isSameMember(member, other),
      );
    // A helper base matters only through its members.
    const isStillBase = (base: Bound) =>
      this.before.declarationsOf(base.node.expression).some(isObjectType) && this.before.isHelper(base.node.expression)
        ? true
        : now.bases.some((other) => this.isSame(base, other, false));
    // What comes from a base that another entry point exports is checked there.
    const hasImportedBase = old.bases.some(
      ({ node }) => !this.before.declarationsOf(node.expression).some(isObjectType),
    );
    const isNewDemand = ({ node }: Bound) =>
      (!hasImportedBase || newTypes.some((type) => type.node === node.parent)) &&
      !oldKeys.has(keyOf(this.after, node)) &&
      (ts.isConstructorDeclaration(node)
        ? !node.parameters.every(isOptional)
        : (isInput && !isOptional(node)) || hasModifier(node, ts.SyntaxKind.AbstractKeyword));
    return [
      ...old.members.filter((one) => !isKept(one)).map(({ node }) => `${quote(node)} is gone or has changed`),
      ...old.bases.filter((one) => !isStillBase(one)).map(({ node }) => `no longer extends ${quote(node)}`),
      ...now.members.filter(isNewDemand).map(({ node }) => `${quote(node)} is new and required`),
    ];
  }

  private isSameMember(old: Bound, now: Bound): boolean {
    const kindOf = (node) => (ts.isMethodSignature(node) ? ts.SyntaxKind.MethodDeclaration : node.kind);
    const form = ({ node }: Bound) => [kindOf(node), isOptional(node), node.modifiers?.map(({ kind }) => kind)].join();
    if (form(old) !== form(now)) return false;
    if (ts.isFunctionLike(old.node)) return this.isSameSignature(old, now, false);
    const isOption = isOptional(old.node) && !hasModifier(old.node, ts.SyntaxKind.ReadonlyKeyword);
    return this.isSamePart(old, now, 'type', isOption) && this.isSamePart(old, now, 'initializer', false);
  }

  /** For a callback, `isInput` is true, and the parameters are what the program gets. */
  private isSameSignature(old: Bound, now: Bound, isInput: boolean): boolean {
    const [before, after] = [old.node.parameters, now.node.parameters];
    const isKept = (parameter, i) =>
      after[i] !== undefined &&
      Boolean(parameter.dotDotDotToken) === Boolean(after[i].dotDotDotToken) &&
      (isOptional(after[i]) || !isOptional(parameter)) &&
      this.isSamePart(within(old, parameter), within(now, after[i]), 'type', !isInput);
    return (
      before.every(isKept) &&
      (isInput || after.slice(before.length).every(isOptional)) &&
      this.isSameTypeParameters(old, now) &&
      this.isSamePart(old, now, 'type', isInput)
    );
  }

  private isSameTypeParameters(old: Bound, now: Bound): boolean {
    const [before, after] = [old.node.typeParameters ?? [], now.node.typeParameters ?? []];
    return (
      before.every(
        (node, i) => after[i] !== undefined && this.isSame(within(old, node), within(now, after[i]), false),
      ) && after.slice(before.length).every((node) => node.default !== undefined)
    );
  }

  private isSamePart(old: Bound, now: Bound, part: string, isInput: boolean): boolean {
    const [a, b] = [old.node[part], now.node[part]];
    return a === undefined || b === undefined ? a === b : this.isSame(within(old, a), within(now, b), isInput);
  }

  private isSame(oldType: Bound, newType: Bound, isInput: boolean): boolean {
    const [old, now] = [resolve(this.before, oldType), resolve(this.after, newType)];
    const [a, b] = [old.node, now.node];
    if (ts.isUnionTypeNode(a) || ts.isUnionTypeNode(b)) {
      const [before, after] = [old, now].map((one) =>
        ts.isUnionTypeNode(one.node) ? one.node.types.map((node) => within(one, node)) : [one],
      );
      const isKept = (one: Bound) => after.some((other) => this.isSame(one, other, isInput));
      return before.every(isKept) && (isInput || before.length === after.length);
    }
    if (a.kind !== b.kind || a.operator !== b.operator) return false;
    if (ts.isIdentifier(a)) return this.isSameName(a, b, isInput);
    if (ts.isTypeLiteralNode(a)) return this.members([old], [now], isInput).length === 0;
    if (ts.isFunctionTypeNode(a)) return this.isSameSignature(old, now, isInput);
    const [before, after] = [childrenOf(a), childrenOf(b)];
    if (before.length < after.length) before.push(...defaultArguments(this.before, a));
    // In a conditional or mapped type, a wider part can make the whole narrower.
    const passesInputOn =
      ts.isTypeReferenceNode(a) || ts.isArrayTypeNode(a) || a.operator === ts.SyntaxKind.ReadonlyKeyword;
    return (
      a.text === b.text &&
      before.length === after.length &&
      before.every((node, i) => this.isSame(within(old, node), within(now, after[i]), isInput && passesInputOn))
    );
  }

  /** A helper type is compared by its shape, and any other by its name. */
  private isSameName(old: ts.Identifier, now: ts.Identifier, isInput: boolean): boolean {
    if (!this.before.isHelper(old)) return this.before.publicName(old) === this.after.publicName(now);
    const [before, after] = [this.before.declarationsOf(old), this.after.declarationsOf(now)];
    if (this.open.some(([a, b]) => a === before[0] && b === after[0])) return true;
    this.open.push([before[0], after[0]]);
    const changes = this.declarations(before, after, isInput);
    this.open.pop();
    return changes.length === 0;
  }
}
