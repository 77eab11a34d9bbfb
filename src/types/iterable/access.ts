// The functions that access a registered container. Its capabilities follow from which of them it has.
import type { TypeToken } from '../meta-type.js';

/** What `qRegisterMetaType` needs to know of a class that holds values of type `T`. */
export interface SequenceAccess<C, T, Token = TypeToken<T>> {
  valueType: Token;
  values(container: C): Iterable<T>;
  size?(container: C): number;
  clear?(container: C): void;
  /** Gives it random access. */
  at?(container: C, index: number): T;
  set?(container: C, index: number, value: T): void;
  /** Gives it `addAtBegin` and `addAtEnd` too. */
  insert?(container: C, index: number, value: T): void;
  /** Gives it `removeAtBegin`, `removeAtEnd` and `clear` too. */
  erase?(container: C, index: number, count: number): void;
  addAtBegin?(container: C, value: T): void;
  addAtEnd?(container: C, value: T): void;
  removeAtBegin?(container: C): void;
  removeAtEnd?(container: C): void;
  /** For a container that decides by itself where a value goes, as a set does. */
  add?(container: C, value: T): void;
  remove?(container: C, value: T): void;
}

/** What `qRegisterMetaType` needs to know of a class that maps keys to values. */
export interface AssociationAccess<C, K, V, KeyToken = TypeToken<K>, MappedToken = TypeToken<V>> {
  keyType: KeyToken;
  mappedType: MappedToken;
  entries(container: C): Iterable<readonly [K, V]>;
  size?(container: C): number;
  clear?(container: C): void;
  /** Without it, a lookup goes through the entries. */
  get?(container: C, key: K): V | undefined;
  has?(container: C, key: K): boolean;
  set?(container: C, key: K, value: V): void;
  delete?(container: C, key: K): void;
}
