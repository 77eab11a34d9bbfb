import fc from 'fast-check';
import {
  QAssociativeIterable,
  QCborMap,
  QCborValue,
  QDate,
  QJsonObject,
  QMetaAssociation,
  QMetaType,
  QSequentialIterable,
  QVariant,
  t,
} from 'qmeta';
import { expect, test, vi } from 'vitest';

const range = (count: number) => Array.from({ length: count }, (_, i) => i);

test('keys of JSON and CBOR are told apart by type', () => {
  const keys = [1, QCborValue.fromDouble(1), '1', '01', [1], null];
  const map = new QCborMap(new Map([...keys, [1]].map((key, i) => [key, i])));
  expect([...keys, 2].map((key) => map.value(key).toVariant())).toEqual([...range(6), undefined]);
  expect(['a', 'b'].map((key) => new QJsonObject({ a: 1 }).value(key).toVariant())).toEqual([1, undefined]);
});

test.each([
  ['QDate', QMetaType.fromType(QDate), (i) => QDate.fromJulianDay(i)],
  ['Date', t.dateTime, (i) => new Date(i)],
  ['bytes', t.bytes, (i) => Uint8Array.of(i >> 8, i)],
  ['a list in a variant', t.variant, (i) => [i]],
])('a key that is %s is compared with few others', (_, type, keyOf) => {
  const [association, map] = [QMetaAssociation.fromContainer(t.map(type, t.int)), new Map()];
  const equals = vi.spyOn(type, 'equals');
  for (const i of [...range(500), ...range(500)]) association.setMappedAtKey(map, keyOf(i), i);
  expect([map.size, association.mappedAtKey(map, keyOf(7))]).toEqual([500, 7]);
  expect(equals.mock.calls.length).toBeLessThan(1000);
  equals.mockRestore();
});

test('look-ups follow what the program does to the container', () => {
  const association = QMetaAssociation.fromContainer(t.map(QDate, t.int));
  const days = range(60).map((i) => QDate.fromJulianDay(i));
  const property = fc.property(fc.array(fc.tuple(fc.nat(59), fc.nat(59), fc.nat(59)), { size: 'medium' }), (steps) => {
    const [map, set] = [new Map(range(30).map((i) => [days[i], i])), new Set(range(30))];
    for (const [removed, added, wanted] of steps) {
      map.delete(days[removed]);
      set.delete(removed);
      map.set(days[added], added);
      set.add(added);
      expect(association.mappedAtKey(map, QDate.fromJulianDay(wanted))).toBe(map.get(days[wanted]));
      expect(new QSequentialIterable(set).at(wanted % set.size).value()).toBe([...set][wanted % set.size]);
      expect([...map.values()]).toEqual([...set]);
    }
  });
  fc.assert(property, { seed: 11 });
});

test.each([2, 40])('a view of a variant finds each of %i keys that are variants or dates', (count) => {
  for (const [type, keyOf] of [
    [t.variant, (i) => i],
    [t.dateTime, (i) => new Date(i)],
  ]) {
    const map = new Map(range(count).map((i) => [keyOf(i), i]));
    const view = new QVariant(t.map(type, t.int), map).value(QAssociativeIterable);
    expect(range(count).map((i) => view.value(keyOf(i)).value())).toEqual(range(count));
  }
});
