import type { AssociationAccess, SequenceAccess } from '../iterable/access.js';
import { NamedType, type QMetaType } from '../meta-type.js';
import { mismatch, type Refusal } from '../refusal.js';
import { QT_CLASS, traits, TypeFlag, type Traits } from '../traits.js';

export interface CustomRules {
  readonly Class: new () => object;
  readonly copy: ((value: object) => object) | undefined;
  readonly equals: ((a: object, b: object) => boolean) | undefined;
  readonly sequence: SequenceAccess<object, unknown, QMetaType> | undefined;
  readonly association: AssociationAccess<object, unknown, unknown, QMetaType, QMetaType> | undefined;
}

/** A class that qmeta knows only through the functions that it was registered with, or a placeholder without a class. */
export class CustomType extends NamedType<object> {
  readonly kind = 'custom';
  rules: CustomRules | undefined;

  /** @param builtinTraits - The traits in Qt, for the placeholder of a built-in type. */
  constructor(
    name: string,
    private readonly builtinTraits?: Traits,
  ) {
    super(name);
  }

  accept(value: unknown, convert: boolean): object | Refusal {
    if (this.rules === undefined) return mismatch(`a ${this.typeName}, for which no class is registered`, value);
    return value instanceof this.rules.Class ? value : this.acceptContent(`a ${this.typeName}`, value, convert);
  }

  override traits(): Traits {
    if (this.rules === undefined && this.builtinTraits !== undefined) return this.builtinTraits;
    const isOrdered = this.operators?.compare !== undefined;
    return {
      ...(this.builtinTraits ?? traits(8, { flags: QT_CLASS & ~TypeFlag.RelocatableType })),
      isOrdered,
      isComparable: isOrdered || this.rules?.equals !== undefined,
      isStreamable: this.operators?.codec !== undefined,
    };
  }

  override equals(a: object, b: object): boolean {
    return a === b || (this.rules?.equals?.(a, b) ?? this.compare(a, b) === 0);
  }

  override copy(value: object): object {
    return this.rules?.copy?.(value) ?? value;
  }

  override defaultValue(): object | undefined {
    try {
      return this.rules && new this.rules.Class();
    } catch {
      return undefined; // its constructor needs arguments
    }
  }

  override origin(): unknown {
    return this;
  }
}

export function customRulesOf(type: QMetaType): CustomRules | undefined {
  return type.kind === 'custom' ? (type as CustomType).rules : undefined;
}
