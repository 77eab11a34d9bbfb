import type { MapType } from '../containers.js';
import type { QMetaType } from '../meta-type.js';
import { naturalOrder } from '../order.js';
import { unwrapped } from '../wrappers.js';

/** Qt keeps a QMap sorted. A QHash, and keys that have no order, stay as they are. It sorts in place. */
export function inKeyOrder<Entry extends readonly [unknown, unknown]>(type: QMetaType, entries: Entry[]): Entry[] {
  if (entries.length < 2 || (type as MapType<unknown, unknown>).template === 'QHash') return entries;
  const keys = unwrapped(type.parts()[0]!);
  const kind = typeof entries[0]![0];
  if (kind !== 'object' && entries.every(([key]) => typeof key === kind)) {
    return entries.sort(([a], [b]) => naturalOrder(a, b) ?? 0);
  }
  if (!keys.isOrdered()) return entries;
  // The keys may be native or stored, and a stored null counts as empty.
  const native = (key: unknown): unknown => (key === null ? keys.defaultValue() : keys.accept(key, false, 0));
  const sortable = entries.map((entry) => ({ entry, key: native(entry[0]) }));
  return sortable.sort((a, b) => keys.order(a.key, b.key) ?? 0).map(({ entry }) => entry);
}
