// Value classes that are a fixed row of numbers.
import { QMetaError } from '../../support/error.js';
import { isPlainObject } from '../../support/values.js';
import { typeOfInstance } from '../class-type.js';
import type { Class, QMetaType } from '../meta-type.js';
import { PRIMITIVE, traits, type Traits } from '../traits.js';
import { checked, declareValue, Value, type ValueRules, type ValueType } from './value.js';

export interface Shape {
  readonly names: readonly string[];
  readonly component: QMetaType<number>;
  /** Default: zeros. */
  readonly defaults?: readonly number[];
}

export function shapeOf(type: QMetaType): Shape | undefined {
  return type.kind === 'value' ? ((type as ValueType<object>).rules as { shape?: Shape }).shape : undefined;
}

export abstract class Components<Name extends string> extends Value {
  /** @internal */
  readonly values: readonly number[];

  /** @param numbers - Every component, or none for the defaults. */
  protected constructor(numbers: readonly unknown[]) {
    super();
    const type = typeOfInstance(this)!;
    const { names, component, defaults } = shapeOf(type)!;
    if (numbers.length > 0 && numbers.length !== names.length) {
      throw new QMetaError('INVALID_ARGUMENT', `${type.name()} takes ${names.join(', ')}, or no arguments.`);
    }
    const values = numbers.length > 0 ? numbers : (defaults ?? names.map(() => 0));
    this.values = values.map((value, i) => checked(component, value, `${type.name()}.${names[i]}`));
  }

  toJSON(): Record<Name, number> {
    const { names } = shapeOf(typeOfInstance(this)!)!;
    return Object.fromEntries(names.map((name, i) => [name, this.values[i]])) as Record<Name, number>;
  }

  /** @internal */
  override isEqualTo(other: this): boolean {
    return this.values.every((value, i) => value === other.values[i]);
  }

  /** @internal */
  at(index: number): number {
    return this.values[index]!;
  }
}

/** The numbers of a constructor's two arguments, if they are of these classes; else the arguments as they are. */
export function numbersOfPair(given: readonly unknown[], ...classes: [Class[], Class[]]): readonly unknown[] {
  const fits = given.length === 2 && classes.every((choices, i) => choices.some((one) => given[i] instanceof one));
  return fits ? (given as Components<string>[]).flatMap((one) => one.values) : given;
}

export function declareComponents<T extends object>(
  Class: new () => T,
  name: string,
  shape: Shape,
  others?: Partial<Traits>,
): void {
  const { names, component } = shape;
  const rules: ValueRules<T> & { shape: Shape } = {
    shape,
    traits: traits(names.length * component.sizeOf(), { align: component.alignOf(), flags: PRIMITIVE, ...others }),
    from(value) {
      if (!isPlainObject(value)) return undefined;
      const unknownKey = Object.keys(value).find((key) => !names.includes(key));
      if (unknownKey !== undefined)
        throw new QMetaError('TYPE_MISMATCH', `It has ${names.join(', ')}, but no ${unknownKey}.`);
      return Reflect.construct(
        Class,
        names.map((key) => value[key]),
      ) as T;
    },
  };
  declareValue(Class, name, rules);
}
