// What a type is like in C++, on 64-bit Linux: what `sizeOf`, `alignOf`, `flags` and the like report.

/** Qt 6's `QMetaType::TypeFlag`. */
export const TypeFlag = {
  NeedsConstruction: 0x1,
  NeedsDestruction: 0x2,
  RelocatableType: 0x4,
  PointerToQObject: 0x8,
  IsEnumeration: 0x10,
  IsUnsignedEnumeration: 0x100,
  IsGadget: 0x200,
  IsPointer: 0x800,
  IsConst: 0x2000,
} as const;

/** The flags of a built-in number, and of a class that consists only of numbers. */
export const PRIMITIVE = TypeFlag.RelocatableType;
/** The flags of Qt's own value classes. */
export const QT_CLASS = PRIMITIVE | TypeFlag.NeedsConstruction | TypeFlag.NeedsDestruction;

export const QT_GADGET = QT_CLASS | TypeFlag.IsGadget;

export interface Traits {
  readonly size: number;
  readonly align: number;
  readonly flags: number;
  readonly isOrdered: boolean;
  readonly isComparable: boolean;
  readonly isStreamable: boolean;
}

/** By default a class that can be compared for equality and streamed, and is aligned to its size. */
export function traits(size: number, others?: Partial<Traits>): Traits {
  const align = Math.min(size, 8);
  return { size, align, flags: QT_CLASS, isOrdered: false, isComparable: true, isStreamable: true, ...others };
}

export const NO_TRAITS = traits(0, { flags: 0, isComparable: false, isStreamable: false });

/** A container can be ordered, compared or streamed if all of its item types can. */
export function containerTraits(size: number, items: readonly Traits[], mayBeOrdered = false): Traits {
  return traits(size, {
    isOrdered: mayBeOrdered && items.every((item) => item.isOrdered),
    isComparable: items.every((item) => item.isComparable),
    isStreamable: items.every((item) => item.isStreamable),
  });
}

/** A struct with these members, in this order. */
export function structTraits(members: readonly Traits[]): Traits {
  const padded = (size: number, align: number): number => Math.ceil(size / (align || 1)) * align;
  const align = Math.max(1, ...members.map((member) => member.align));
  const end = members.reduce((offset, member) => padded(offset, member.align || 1) + member.size, 0);
  return { ...containerTraits(padded(end || 1, align), members), align, flags: QT_CLASS & ~PRIMITIVE };
}
