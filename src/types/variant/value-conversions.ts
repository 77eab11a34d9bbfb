// Qt's conversions among its value classes, and between them and text.
import { QColor, QDate, QDateTime, QTime, QUrl, QUuid } from '../values/index.js';
import { asText, textOf, TEXTS, type Rule, type Text } from './number-conversions.js';

function ifValid<T extends { isValid(): boolean }>(value: T): T | undefined {
  return value.isValid() ? value : undefined;
}

export function startOfDay(date: QDate): QDateTime {
  return date.isValid() ? new QDateTime(date, new QTime(0, 0)) : new QDateTime();
}

/** `QPoint` to `QPointF` is `toPointF()`, and so on. */
function callConverter(value: Record<string, () => unknown>, _: string, to: string): unknown {
  return value[`to${to.slice(1)}`]!();
}

export const valueRules: Rule[] = [
  [TEXTS, TEXTS, (text: Text, _, to) => asText(text === null ? null : textOf(text), to)],
  [['std::nullptr_t'], TEXTS, () => null],
  [['QString'], ['QStringList'], (text: Text) => [text]],
  [['QStringList'], ['QString'], (list: Text[]) => (list.length === 1 ? list[0] : undefined)],

  [['QString'], ['QDate'], (text: Text) => ifValid(QDate.fromString(textOf(text)))],
  [['QString'], ['QTime'], (text: Text) => ifValid(QTime.fromString(textOf(text)))],
  [['QString'], ['QDateTime'], (text: Text) => ifValid(QDateTime.fromString(textOf(text)))],
  [['QDate', 'QTime', 'QDateTime'], ['QString'], (value: QDate) => value.toString() || null],
  [['QDate'], ['QDateTime'], startOfDay],
  [['QDateTime'], ['QDate'], (value: QDateTime) => value.date()],
  [['QDateTime'], ['QTime'], (value: QDateTime) => value.time()],

  [['QString'], ['QUrl'], (text: Text) => new QUrl(textOf(text))],
  [['QUrl'], ['QString'], (url: QUrl) => url.toString() || null],
  [TEXTS, ['QUuid'], (text: Text) => new QUuid(textOf(text))],
  [TEXTS, ['QColor'], (text: Text) => ifValid(new QColor(textOf(text)))],
  [['QUuid', 'QColor'], TEXTS, (value: QUuid, _, to) => asText(value.toString(), to)],

  ...['QPoint', 'QSize', 'QRect', 'QLine'].map((name): Rule => [[name, `${name}F`], [name, `${name}F`], callConverter]),
];
