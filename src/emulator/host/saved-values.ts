// Serializes property values, for the settings file and for carrying them over a reload.
import type { QMetaProperty } from '../../object/meta/meta-property.js';
import type { QSettings } from '../../settings/settings.js';
import { messageOf, QMetaError } from '../../support/error.js';
import type { QMetaType } from '../../types/meta-type.js';
import { formatText, fromPlain, parseText, presentType } from '../../types/plain-form.js';
import { acceptedOrThrow } from '../../types/refusal.js';
import { QDataStream } from '../../types/stream/data-stream.js';
import { t } from '../../types/t.js';
import { QVariant } from '../../types/variant/variant.js';
import type { Property } from '../api/property.js';

/** A serialized value. It does not refer to the value's class, which a reload replaces. */
export type Stored = string | Uint8Array;

function readsBack(type: QMetaType, text: string, value: unknown): boolean {
  try {
    return type.equals(parseText(type, text, ''), value);
  } catch {
    return false;
  }
}

/** Text that people can edit, or, if text would lose information, the bytes of a QVariant at `Qt_6_0`. */
export function toStored(type: QMetaType, value: unknown): Stored {
  const text = formatText(type, value);
  if (readsBack(type, text, value)) return text;
  const stream = new QDataStream();
  stream.setVersion(QDataStream.Qt_6_0);
  stream.write(t.variant, presentType(type).kind === 'variant' || value == null ? value : new QVariant(type, value));
  return stream.data();
}

export function fromStored(type: QMetaType, stored: Stored, subject: string): unknown {
  if (typeof stored === 'string') return parseText(type, stored, subject);
  const stream = new QDataStream(stored);
  stream.setVersion(QDataStream.Qt_6_0);
  const value = presentType(type).kind === 'variant' ? stream.read(t.variant) : stream.read(QVariant);
  return acceptedOrThrow(type.accept(value, true, 0), subject);
}

export function isAssignable(property: QMetaProperty): boolean {
  return !property.data.isComputed && !property.isConstant();
}

function fromSetting(type: QMetaType, setting: QVariant, subject: string): unknown {
  const isList = ['list', 'set'].includes(presentType(type).kind);
  switch (setting.typeName()) {
    case 'QByteArray':
      return fromStored(type, setting.toByteArray(), subject);
    case 'QString': {
      const text = setting.toString();
      // A list of one item that was typed without brackets.
      return isList && !/^\s*(\[|null$)/.test(text)
        ? fromPlain(type, text === '' ? [] : [text], subject)
        : parseText(type, text, subject);
    }
    case 'QStringList': {
      // To Qt, commas outside quotes make a list.
      const parts = setting.toStringList();
      return isList && !parts[0]?.startsWith('[')
        ? fromPlain(type, parts, subject)
        : parseText(type, parts.join(', '), subject);
    }
    default:
      return acceptedOrThrow(type.accept(setting, true, 0), subject);
  }
}

/** A property with `persist`. `lamp.brightness` is the key `brightness` in the group `lamp`. */
export class SavedValue {
  private readonly key: string;
  private readonly type: QMetaType;
  /** The last value read or written. Only changes are saved, so defaults are not pinned and refused values stay. */
  private last: unknown;

  constructor(
    private readonly property: Property,
    private readonly settings: QSettings,
  ) {
    this.key = property.name().replace('.', '/');
    this.type = property.metaProperty().metaType();
  }

  /** Throws, after making a backup, if the saved value does not fit. */
  read(): void {
    const { key, settings, property, type } = this;
    try {
      if (settings.contains(key)) property.setValue(fromSetting(type, settings.value(key), property.name()));
    } catch (error) {
      const backup = settings.backUp();
      const kept = backup === undefined ? '' : ` The file is kept as ${backup}.`;
      throw new QMetaError('TYPE_MISMATCH', `The saved value of ${key} is not used. ${messageOf(error)}${kept}`);
    } finally {
      this.last = type.copy(property.value());
    }
  }

  write(): void {
    const value = this.property.value();
    if (this.type.equals(value, this.last)) return;
    this.last = this.type.copy(value);
    this.settings.setValue(this.key, toStored(this.type, value));
  }
}
