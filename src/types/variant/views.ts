// A view shows a value as another type, and changes made through it reach the value.
import type { QMetaType } from '../meta-type.js';
import { objectConverter } from './convert.js';
import { views } from './registered.js';

/** The type of QSequentialIterable or QAssociativeIterable. */
export interface ViewType {
  /** `undefined` if it cannot show that type. */
  viewerOf(type: QMetaType): ((container: never) => unknown) | undefined;
}

export function isViewType(type: QMetaType): type is QMetaType & ViewType {
  return 'viewerOf' in type;
}

export function findViewer(from: QMetaType, to: QMetaType): ((value: never) => unknown) | undefined {
  const own = views.get(from, to)?.run;
  return own ?? (isViewType(to) ? to.viewerOf(from) : to.kind === 'object' ? objectConverter(from, to) : undefined);
}
