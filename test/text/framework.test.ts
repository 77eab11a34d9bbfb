import { QDataStream, QJsonValue, QObject, QVariant, metaObjectOf, observe, property, slot, t } from 'qmeta';
import { QByteArray, QByteArrayView, QCString, QLatin1String, QString, QStringView } from 'qmeta/text';
import { expect, test } from 'vitest';
import { bundleForBrowser } from '../helpers/browser.js';
import { acquireForTest, serveWith, startServer, until } from '../rpc/helpers.js';

@QObject('Label')
class Label {
  @property(t.string) accessor text = '';
  @property(t.bytes) accessor icon = new Uint8Array();
  @property(t.list(t.string)) accessor tags = [];
  @property(t.variant) accessor extra = undefined;

  @slot(t.string, t.bytes, { returns: t.string }) describe(text, bytes) {
    return new QString('%1 %2 %3').arg(typeof text, bytes.constructor.name, `${text}${bytes}`);
  }
  @slot(t.variant, { returns: t.variant }) wrap(value) {
    return { value, bytes: new QByteArray('a') };
  }
}

const streamed = (type, value) => Buffer.from(new QDataStream().write(type, value).data()).toString('hex');

test('a property takes their content, and is not tied to them afterwards', () => {
  const [label, icon] = [new Label(), new QByteArray('ab')];
  Object.assign(label, { text: new QString('hi'), icon, tags: [new QLatin1String('x'), new QStringView('y')] });
  icon.fill('z');
  expect([label.text, label.icon, label.tags]).toEqual(['hi', Uint8Array.of(97, 98), ['x', 'y']]);
  expect(() => (label.text = icon)).toThrow(expect.objectContaining({ code: 'TYPE_MISMATCH' }));
});

test('a variant property compares them by value', () => {
  const label = new Label();
  const seen = [];
  observe(label, 'extra').subscribe((value) => seen.push(`${value}`));
  for (const value of [new QString('a'), new QString('a'), 'a']) label.extra = value;
  label.extra = new QString('b');
  label.extra = label.extra.append('c');
  expect(seen).toEqual(['undefined', 'a', 'b', 'bc']);
});

test('a slot that is invoked locally gets native values', () => {
  const meta = metaObjectOf(Label);
  const method = meta.method(meta.indexOfMethod('describe(QString,QByteArray)'));
  expect(`${method.invoke(new Label(), new QString('a'), new QCString('b'))}`).toBe('string Uint8Array a98');
});

test('they travel as arguments, results and property writes of a replica', async () => {
  const [{ server, url }, label] = [await startServer(), new Label()];
  server.publish('label', label);
  const replica = await acquireForTest(`${url}/label`);
  expect(await replica.describe(new QString('a'), new QByteArrayView('b'))).toBe('string Uint8Array a98');
  expect(await replica.wrap([new QString('a')])).toEqual({ value: ['a'], bytes: Uint8Array.of(97) });
  replica.text = new QString('hi');
  await until(() => expect(label.text).toBe('hi'));
});

test('they travel in calls by name', async () => {
  const { worker } = await serveWith({}, {}, new Label());
  expect(await worker.call('describe', new QLatin1String('a'), new QByteArray('b'))).toBe('string Uint8Array a98');
  expect((await worker.call('wrap', new QString())).value).toBe('');
});

test.each([
  [QString, t.string, ''],
  [QStringView, t.string, ''],
  [QByteArray, t.bytes, new Uint8Array()],
  [QCString, t.bytes, new Uint8Array()],
])('QVariant and QDataStream tell null from empty: %#', (Class, type, empty) => {
  const variants = [new QVariant(new Class()), new QVariant(new Class('')), new QVariant(type, new Class())];
  expect(variants.map((variant) => variant.typeName())).toEqual(Array(3).fill(type.name()));
  expect(variants.map((variant) => variant.constData())).toEqual([null, empty, null]);
  expect([streamed(type, new Class()), streamed(type, new Class(''))]).toEqual(['ffffffff', '00000000']);
  expect(streamed(t.variant, [new Class()])).toMatch(/ffffffff$/);
  expect(streamed(t.list(t.optional(type)), [new Class()])).toBe('0000000101ffffffff');
  const stream = new QDataStream().write(type, new Class());
  expect(new Class(stream.readAsVariant(type).constData()).isNull()).toBe(true);
});

test('a QVariant keeps a copy, and a stream reads from a QByteArray', () => {
  const bytes = QByteArray.fromHex('0000002a');
  const [variant, stream] = [new QVariant(bytes), new QDataStream(bytes)];
  bytes.fill(0);
  expect([variant.value(), stream.read(t.int)]).toEqual([Uint8Array.of(0, 0, 0, 42), 42]);
  expect([new QVariant(new QString('7')).toInt(), new QJsonValue(new QString('a')).toJSON()]).toEqual([7, 'a']);
});

test('as a type, each points to the token to use', () => {
  expect(() => new QDataStream().read(QString)).toThrow('Use t.string, which takes a QString too.');
  expect(() => new QDataStream().read(QByteArray)).toThrow('Use t.bytes, which takes a QByteArray too.');
});

test('a bundle of everything else leaves them out', () => {
  const bundle = bundleForBrowser("export * from 'qmeta'; export * from 'qmeta/rpc';");
  for (const trace of ['leftJustified', 'toULongLong(base', 'asprintf']) expect(bundle).not.toContain(trace);
});
