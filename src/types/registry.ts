import { QMetaError } from '../support/error.js';
import { shared } from '../support/shared.js';
import type { QMetaEnum } from './meta-enum.js';
import type { QMetaType } from './meta-type.js';

/** Qt 6's `QMetaType::User`. */
export const FIRST_USER_ID = 65536;

/** The names of Qt 6's built-in types, counted from each first id. An empty name is an id that is not in use. */
const BUILTIN_NAMES = {
  1:
    'bool,int,uint,qlonglong,qulonglong,double,QChar,QVariantMap,QVariantList,QString,QStringList,QByteArray,' +
    'QBitArray,QDate,QTime,QDateTime,QUrl,QLocale,QRect,QRectF,QSize,QSizeF,QLine,QLineF,QPoint,QPointF,,' +
    'QVariantHash,QEasingCurve,QUuid,void*,long,short,char,ulong,ushort,uchar,float,QObject*,signed char,QVariant,' +
    'QModelIndex,void,QRegularExpression,QJsonValue,QJsonObject,QJsonArray,QJsonDocument,QByteArrayList,' +
    'QPersistentModelIndex,std::nullptr_t,QCborSimpleType,QCborValue,QCborArray,QCborMap,char16_t,char32_t,' +
    'QVariantPair,,,,,qfloat16',
  4096:
    'QFont,QPixmap,QBrush,QColor,QPalette,QIcon,QImage,QPolygon,QRegion,QBitmap,QCursor,QKeySequence,QPen,' +
    'QTextLength,QTextFormat,,QTransform,QMatrix4x4,QVector2D,QVector3D,QVector4D,QQuaternion,QPolygonF,QColorSpace',
  8192: 'QSizePolicy',
};

export const BUILTIN_IDS = new Map<string, number>();
for (const [first, names] of Object.entries(BUILTIN_NAMES)) {
  names.split(',').forEach((name, i) => name !== '' && BUILTIN_IDS.set(name, Number(first) + i));
}

/** The types that a peer has defined, by name. */
export type PeerTypes = ReadonlyMap<string, QMetaType>;

export const registry = shared('types', () => ({
  /** Types by the names and typedefs that the program registered explicitly. Each name can be claimed once. */
  claimed: new Map<string, QMetaType>(),
  /** Types that were registered implicitly, whose names need not be unique: enums, `Class*`, containers. */
  mentioned: new Map<string, QMetaType>(),
  userIds: new Map<string, number>(),
  nextId: FIRST_USER_ID,
  enums: new WeakMap<object, QMetaEnum>(),
  flags: new WeakMap<object, QMetaEnum>(),
}));

/** Qt's id for a built-in type. Other types get an id on first use, as in Qt, and can then be looked up. */
export function idOfType(type: QMetaType): number {
  const name = type.name();
  const id = BUILTIN_IDS.get(name) ?? registry.userIds.get(name);
  if (id !== undefined) return id;
  if (userTypeNamed(name) === undefined) mentionType(type);
  registry.userIds.set(name, registry.nextId);
  return registry.nextId++;
}

export function userTypeNamed(name: string): QMetaType | undefined {
  return registry.claimed.get(name) ?? registry.mentioned.get(name);
}

export function mentionType(type: QMetaType, name = type.name()): void {
  registry.mentioned.set(name, type);
}

/** Each `t.list(x)` or `t.enum(E)` creates a new token, so types are compared by structure, not by identity. */
export function isSameType(first: QMetaType, second: QMetaType): boolean {
  const [a, b] = [first.resolved(), second.resolved()];
  if (a.name() !== b.name() || a.origin() !== b.origin()) return false;
  return a.parts().every((part, i) => isSameType(part, b.parts()[i]!));
}

export function claimName(type: QMetaType, name = type.name()): void {
  const holder = registry.claimed.get(name);
  if (holder === undefined ? BUILTIN_IDS.has(name) : !isSameType(holder, type)) {
    const message = `A type named '${name}' is already registered. Give this one a name of its own.`;
    throw new QMetaError('DUPLICATE_NAME', message);
  }
  registry.claimed.set(name, type);
}

/** The enumerator of the first class that listed this enum object. */
export function declaredEnumerator(source: object, isFlag: boolean): QMetaEnum | undefined {
  return (isFlag ? registry.flags : registry.enums).get(source);
}

export function declareEnumerator(source: object, enumerator: QMetaEnum): void {
  const declared = enumerator.isFlag() ? registry.flags : registry.enums;
  if (!declared.has(source)) declared.set(source, enumerator);
}
