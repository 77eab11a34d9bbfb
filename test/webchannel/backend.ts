// The Backend of host/main.cpp, in qmeta.
import { QMetaType, QObject, Signal, property, signal, slot, t } from 'qmeta';
import { serveWebChannel } from 'qmeta/webchannel';
import { startServer } from '../rpc/helpers.js';

enum Mode {
  Eco,
  Boost,
}

@QObject('Part')
export class Part {
  @property(t.string) accessor name = '';
  @property(t.nullable(t.object)) accessor next = null;
  @slot({ returns: t.string }) shout() {
    return this.name.toUpperCase();
  }
}

const part = (name) => Object.assign(new Part(), { name });
const kind = { name: 'kind', returns: t.string };

@QObject({ name: 'Backend', enums: { Mode } })
export class Backend {
  stored = 80;
  @property(t.int) get level() {
    return this.stored;
  }
  set level(value) {
    this.stored = Math.min(value, 100);
  }
  @property(t.string, { constant: true }) accessor serial = 'A1';
  @property(t.enum(Mode)) accessor mode = Mode.Eco;
  @property(t.list(t.string)) accessor tags = ['a'];
  @property(t.object) accessor part = part('first');
  @signal(t.string, t.int) readonly failed = new Signal();
  @signal() readonly pinged = new Signal();
  @signal(t.object) readonly offered = new Signal();

  @slot(t.int, { returns: t.int }) drain(by) {
    return (this.level -= by);
  }
  @slot(t.int, kind) kindOfInt() {
    return 'int';
  }
  @slot(t.double, kind) kindOfDouble() {
    return 'double';
  }
  @slot(t.string, kind) kindOfText() {
    return 'text';
  }
  @slot(t.list(t.variant), kind) kindOfList() {
    return 'list';
  }
  @slot(QMetaType.fromName('QVariantMap'), kind) kindOfMap() {
    return 'map';
  }
  @slot(t.int, t.optional(t.int), { returns: t.int }) sum(a, b = 10) {
    return a + b;
  }
  @slot(t.variant, { returns: t.variant }) echo(value) {
    return value;
  }
  @slot({ returns: t.list(t.variant) }) samples() {
    return [new Date(1500), new TextEncoder().encode('bytes'), 2n ** 40n, Infinity];
  }
  @slot(t.string) fail(reason) {
    this.failed.emit(reason, 7);
    this.pinged.emit();
  }
  @slot(t.string, { returns: t.object }) make(name) {
    return part(name);
  }
  @slot({ returns: t.object }) ring() {
    const [a, b] = [part('a'), part('b')];
    [a.next, b.next] = [b, a];
    return a;
  }
  @slot({ returns: t.object }) self() {
    return this;
  }
  @slot(t.object, { returns: t.string }) nameOf(one) {
    return one.name;
  }
  @slot() offer() {
    this.offered.emit(part('offered'));
  }
  @slot() replacePart() {
    this.part = part('second');
  }
}

export async function serveObjects(objects, options?, listenOptions?) {
  const started = await startServer(options, listenOptions);
  for (const [name, object] of Object.entries(objects)) started.server.publish(name, object);
  serveWebChannel(started.server);
  return { ...started, url: `${started.webSocketUrl}/webchannel` };
}
