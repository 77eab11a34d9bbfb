import { QMetaError } from '../../support/error.js';
import { describeValue } from '../../support/values.js';
import type { QMetaType } from '../../types/meta-type.js';
import { isRefusal } from '../../types/refusal.js';
import { unwrapped } from '../../types/wrappers.js';
import type { QMetaMethod } from './meta-method.js';

// The cost of passing one argument. Each cost outweighs any number of arguments at the cost before it.
const EXACT = 0;
const FITS = 1;
const RESHAPED = 1e2;
const UNCHECKED = 1e4;
const CONVERTED = 1e6;
/** Breaks a tie in favour of the overload that leaves no optional parameter out. */
const OTHER_COUNT = 0.5;

/** The Qt type that a JavaScript number or bigint is taken to have. */
function numericTypeName(value: unknown): string | undefined {
  if (typeof value === 'number') return (value | 0) === value ? 'int' : 'double';
  return typeof value === 'bigint' ? 'qlonglong' : undefined;
}

function argumentCost(parameter: QMetaType | undefined, value: unknown, sentAs: string | undefined): number {
  if (parameter === undefined || parameter.name() === 'QVariant') return UNCHECKED;
  const accepted = parameter.accept(value, false, 0);
  if (isRefusal(accepted)) return CONVERTED;
  if (unwrapped(parameter).name() === (sentAs ?? numericTypeName(value))) return EXACT;
  return Object.is(accepted, value) ? FITS : RESHAPED;
}

export interface Match {
  readonly method: QMetaMethod;
  readonly args: unknown[];
}

/**
 * The overload that fits best: by count, then exact type, then conversions that lose nothing. Ties go to the first.
 * @param sentAs - The types that a peer gave its arguments.
 */
export function bestOverload(
  candidates: readonly QMetaMethod[],
  given: readonly unknown[],
  sentAs?: readonly (QMetaType | undefined)[],
): Match | undefined {
  let best: Match | undefined;
  let lowest = Infinity;
  for (const method of candidates) {
    const args = method.acceptArguments(given);
    if (isRefusal(args)) continue;
    if (candidates.length === 1) return { method, args };
    const { parameters } = method.data;
    let cost = parameters.length === given.length ? 0 : OTHER_COUNT;
    for (let i = 0; i < args.length; i++) cost += argumentCost(parameters[i], given[i], sentAs?.[i]?.name());
    if (cost < lowest) [best, lowest] = [{ method, args }, cost];
  }
  return best;
}

/** Why `bestOverload` found nothing among one or more candidates. */
export function noMatchError(candidates: readonly QMetaMethod[], given: readonly unknown[]): QMetaError {
  const reasons = new Set<string>();
  for (const method of candidates) {
    const refusal = method.acceptArguments(given);
    if (isRefusal(refusal)) reasons.add(refusal.describe(method.subject));
  }
  const shown = given.slice(0, 10).map(describeValue).join(', ') + (given.length > 10 ? ', …' : '');
  const message = `No slot matches ${candidates[0]!.name()}(${shown}). ${[...reasons].join(' ')}`;
  return new QMetaError('NO_MATCHING_OVERLOAD', message);
}

/** `bestOverload` of one or more candidates. Throws if none accepts the arguments. */
export function pickOverload(
  candidates: readonly QMetaMethod[],
  given: readonly unknown[],
  sentAs?: readonly (QMetaType | undefined)[],
): Match {
  const match = bestOverload(candidates, given, sentAs);
  if (match === undefined) throw noMatchError(candidates, given);
  return match;
}

function familyOf(type: QMetaType): QMetaType {
  const inner = unwrapped(type);
  return inner.kind === 'enum' ? inner.underlyingType() : inner;
}

/** Whether a value of type `from` can be valid for `to`. Each emitted value is still checked. */
function mayFit(from: QMetaType, to: QMetaType): boolean {
  const [a, b] = [familyOf(from), familyOf(to)];
  if (a.name() === 'QVariant' || b.name() === 'QVariant' || a.name() === b.name()) return true;
  if (a.kind === 'value' || a.kind === 'custom') return false;
  return a.kind === b.kind && a.parts().every((part, i) => mayFit(part, b.parts()[i]!));
}

/** The candidates that a signal can be connected to, sorted by how many arguments they take, then how exactly. */
export function slotsFitting(signal: QMetaMethod, candidates: readonly QMetaMethod[]): QMetaMethod[] {
  const sent = signal.data.parameters;
  const taken = (slot: QMetaMethod): readonly QMetaType[] => slot.data.parameters.slice(0, sent.length);
  const exact = (slot: QMetaMethod): number => taken(slot).filter((type, i) => type.name() === sent[i]!.name()).length;
  return candidates
    .filter((slot) => signal.isUntyped || slot.data.required <= sent.length)
    .filter((slot) => taken(slot).every((type, i) => mayFit(sent[i]!, type)))
    .sort((a, b) => taken(b).length - taken(a).length || exact(b) - exact(a));
}
