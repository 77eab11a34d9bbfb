// Compiled, never run. Each @ts-expect-error is a mistake that the compiler must catch.
import {
  ConnectionType,
  QDataStream,
  QDateTime,
  QObject,
  QPoint,
  QRect,
  QSize,
  QVariant,
  Signal,
  connect,
  declareInterface,
  defineQObject,
  disconnect,
  metatype,
  notify,
  observe,
  property,
  qobject_cast,
  signal,
  slot,
  t,
  type Connection,
  type PropertyName,
  type PropertyValue,
  type ReadonlySignal,
} from 'qmeta';
import { listDevices, natsTransport, serveNats } from 'qmeta/nats';
import { QSimulatorServer, acquire, portTransport, setProperty, webSocketTransport, withOptions } from 'qmeta/rpc';
import type { Remote, RemoteStream } from 'qmeta/rpc';
import { of, type Observable } from 'rxjs';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
const is =
  <Expected extends NonNullable<unknown> | undefined>() =>
  <Actual extends NonNullable<unknown> | undefined>(
    value: Actual,
    ...proof: Same<Actual, Expected> extends true ? [] : [never]
  ) => [value, proof];

enum Mode {
  Eco,
  Boost,
}
enum Colour {
  Red = 'red',
}

@metatype
export class Point {
  @property(t.double) x = 0;
}

@QObject({ enums: { Mode, Colour } })
export class Right {
  @property(t.int, { min: 0 }) accessor level = 80;
  @property(t.int) readonly fixed = 5;
  @property(t.bool) get low() {
    return this.level < 15;
  }
  @property(t.enum(Mode)) accessor mode = Mode.Eco;
  @property(t.enum(Colour)) colour = Colour.Red;
  @property(t.flags(Mode)) modes: Mode = Mode.Eco;
  @property(t.oneOf('a', 'b')) accessor choice: 'a' | 'b' = 'a';
  @property(t.list(t.list(t.string))) accessor rows: readonly (readonly string[])[] = [];
  @property(t.map(t.string, Point)) accessor points = new Map<string, Point>();
  @property(t.nullable(t.lazy(() => Right))) accessor next: Right | null = null;
  @property(t.optional(t.int64)) big?: bigint;
  @property(t.bytes) data = new Uint8Array();
  @property(t.variant) accessor anything: { a: number } = { a: 1 };
  @property(t.string) protected secret = '';
  @property bare = 1;
  @property accessor bareAccessor = 1;
  @property({ readonly: true }) optionsOnly = 1;
  declare readonly levelChanged: ReadonlySignal<[number]>;

  @signal() readonly clicked = new Signal();
  @signal(t.string) readonly failed = new Signal<[reason: string]>();
  @signal(t.int, t.optional(t.string), { names: ['x', 'why'] }) readonly moved = new Signal<
    [x: number, why?: string]
  >();
  @signal readonly loose = new Signal<[number]>();

  @slot() reset(): void {}
  @slot bareSlot(text: string): string {
    return text;
  }
  @slot(t.int, { returns: t.int }) drain(by: number): number {
    return by;
  }
  @slot(t.string, t.optional(t.int), { returns: Point }) async locate(name: string, floor?: number): Promise<Point> {
    return Object.assign(new Point(), { x: name.length + (floor ?? 0) });
  }
  @slot({ returns: t.int }) ticks(): Observable<number> {
    return of(1);
  }
  @slot({ returns: t.string }) async *lines(): AsyncGenerator<string> {
    yield '';
  }
  @slot(t.int, { name: 'set' })
  @slot(t.string, { name: 'set', access: 'private' })
  protected store(value: number | string): void {
    this.secret = String(value);
  }

  watch(): void {
    observe(this, 'level').subscribe((level) => level.toFixed());
    observe(this, 'failed').subscribe((reason) => reason.length);
    connect(this, 'levelChanged', (level) => level.toFixed());
    connect(this, 'lowChanged', (low) => !low);
    connect(this, 'levelChanged', this, 'drain');
    connect(this, 'failed', this, this.store);
    disconnect(this, 'failed', this, this.store);
    observe(this).subscribe((change) => change.name === 'level' && change.value.toFixed());
    notify(this, 'rows');
    // @ts-expect-error misspelt
    observe(this, 'levle');
    // @ts-expect-error misspelt
    notify(this, 'rwos');
    // @ts-expect-error misspelt
    connect(this, 'levelChanged', this, 'drian');
  }
}

@QObject
export class SelfObserving {
  @property(t.int) accessor level = 0;
  @signal(t.string) readonly failed = new Signal<[string]>();
  readonly level$ = observe(this, 'level');
  readonly failed$ = observe(this, 'failed');
  readonly connection: Connection = connect(this, 'levelChanged', this, 'show');
  @slot(t.int) show(level: number) {
    return (notify(this, 'level'), level);
  }
  get levels() {
    return observe(this, 'level');
  }
  failures() {
    return observe(this, 'failed');
  }
}

@QObject
export class Holder<T> {
  @property(t.variant) accessor held!: T;
  @property(t.int) accessor count = 0;
  private constructor() {
    observe(this, 'count').subscribe((count) => count.toFixed());
    connect(this, 'countChanged', (count) => count.toFixed());
    notify(this, 'count');
  }
}
qobject_cast({}, Holder)?.count.toFixed();

@QObject
export class Wrong {
  // @ts-expect-error a string is no int
  @property(t.int) accessor a = '';
  // @ts-expect-error nor in a plain field
  @property(t.int) b = '';
  // @ts-expect-error nor from a getter
  @property(t.int) get c() {
    return '';
  }
  // @ts-expect-error the member allows null
  @property(t.string) accessor d: string | null = null;
  // @ts-expect-error the token allows null
  @property(t.nullable(t.string)) accessor e = '';
  // @ts-expect-error the items differ
  @property(t.list(t.int)) accessor f: string[] = [];
  // @ts-expect-error 64 bits need a bigint
  @property(t.int64) accessor g = 0;
  // @ts-expect-error no such option
  @property(t.int, { maximum: 1 }) accessor h = 0;
  // @ts-expect-error the argument differs
  @signal(t.int) readonly i = new Signal<[string]>();
  // @ts-expect-error an argument has no type
  @signal() readonly j = new Signal<[string]>();
  // @ts-expect-error not a Signal
  @signal() readonly k = 1;
  // @ts-expect-error the parameter differs
  @slot(t.int) l(text: string) {
    return text;
  }
  // @ts-expect-error the result differs
  @slot({ returns: t.int }) async m() {
    return '';
  }
  // @ts-expect-error a parameter has no type
  @slot(t.int) n(a: number, b: number) {
    return a + b;
  }
}

export function wrapped<T extends object, Name extends PropertyName<T>>(
  object: T,
  name: Name,
): Observable<PropertyValue<T, Name>> {
  return observe(object, name);
}

is<Observable<number>>()(new SelfObserving().level$);
is<Observable<string>>()(new SelfObserving().failed$);

const right = new Right();
is<Observable<bigint | undefined>>()(observe(right, 'big'));
is<Observable<Right | null>>()(observe(right, 'next'));
connect(right, 'destroyed', (object) => is<Right>()(object));
is<Observable<number>>()(observe(right, 'level'));
is<Observable<string>>()(observe(right, 'objectName'));
is<Observable<boolean>>()(observe(right, 'lowChanged'));
is<Observable<string>>()(observe(right, 'failed'));
is<Observable<undefined>>()(observe(right, 'clicked'));
is<Observable<[x: number, why?: string]>>()(observe(right, 'moved'));
is<Observable<Right>>()(observe(right, 'destroyed'));
observe(right).subscribe((change) => change.name === 'level' && is<number>()(change.previous));
// @ts-expect-error misspelt
observe(right, 'levle');
// @ts-expect-error a method is not observable
observe(right, 'drain');

connect(right, 'failed', (reason) => is<string>()(reason), ConnectionType.Queued | ConnectionType.Unique);
connect(right, 'failed', right, 'bareSlot');
connect(right, 'failed', right, 'reset');
connect(right, 'failed', right, 'clicked');
connect(right, 'failed', right, 'set(QString)');
connect(right, 'failed', right.failed);
connect(right, 'failed', right.clicked);
connect(right, 'clicked', right, function () {
  is<Right>()(this);
});
disconnect(right, 'failed', right, 'reset');
// @ts-expect-error misspelt signal
connect(right, 'faild', () => {});
// @ts-expect-error misspelt slot
connect(right, 'levelChanged', right, 'drian');
// @ts-expect-error the slot takes a number
connect(right, 'failed', right, 'drain');
// @ts-expect-error the function takes a number
connect(right, 'failed', (count: number) => count);
// @ts-expect-error the other signal carries a number
connect(right, 'failed', right.loose);
// @ts-expect-error wrong argument
right.failed.emit(1);

is<Right | undefined>()(qobject_cast({}, Right));
is<{ reset(): void } | undefined>()(qobject_cast(right, declareInterface<{ reset(): void }>('org.example.Reset')));
is<typeof Point>()(defineQObject(Point, { properties: { x: [t.int, { min: 0 }] }, slots: { f: [t.int, t.int] } }));

export function streams(stream: QDataStream, when: QDateTime, counts: ReadonlyMap<string, number>): unknown[] {
  stream.setStatus(stream.status());
  stream.setVersion(stream.version()).setByteOrder(stream.byteOrder());
  stream.setFloatingPointPrecision(stream.floatingPointPrecision());
  stream.write(t.map(t.string, t.int), counts).write(t.map(t.string, t.list(t.string)), { a: ['b', null] });
  stream.write(t.list(t.double), new Float64Array(2)).write(t.set(t.int), [1, new QVariant(2)]);
  stream.write(t.dateTime, when).write(t.list(QDateTime), [new Date()]).write(t.int64, 5);
  // @ts-expect-error an object's keys are strings
  stream.write(t.map(t.int, t.int), { 1: 2 });
  // @ts-expect-error wrong value
  stream.write(t.map(t.string, t.int), { a: '' });
  // @ts-expect-error wrong items
  stream.write(t.list(t.string), new Float64Array(2));
  // @ts-expect-error the corner comes first
  new QRect(new QSize(), new QPoint());
  // @ts-expect-error there are no formats
  when.toString('yyyy');
  return [
    new QDateTime(when.date(), when.time(), when.timeSpec(), when.timeZone() ?? when.offsetFromUtc()),
    QDateTime.fromMSecsSinceEpoch(0n, when.timeSpec()),
    new QRect(new QPoint(), new QPoint()),
  ];
}

export async function remote(): Promise<void> {
  const replica = await acquire<Right>('');
  is<number>()(replica.level);
  is<Promise<number>>()(replica.drain(1));
  is<Promise<Point>>()(replica.locate('a'));
  is<Observable<string>>()(observe(replica, 'failed'));
  is<Observable<boolean>>()(observe(replica, 'low'));
  connect(right, 'levelChanged', replica, 'drain');
  connect(replica, 'failed', right, 'bareSlot');
  await setProperty(replica, 'level', 1);
  // @ts-expect-error wrong value
  await setProperty(replica, 'level', '');
  // @ts-expect-error computed
  replica.low = true;
  // @ts-expect-error only the owner emits
  replica.failed.emit('');
}

@metatype
export class Money {
  @property(t.int) cents = 0;
  format(): string {
    return String(this.cents);
  }
}

@QObject
export class Hub {
  @property(Right) accessor main = new Right();
  @property(t.list(Right)) accessor all: Right[] = [];
  @property(t.map(t.string, t.nullable(Right))) accessor byName = new Map<string, Right | null>();
  @property(QPoint) accessor at = new QPoint();
  @property(QVariant) accessor any = new QVariant();
  @property(t.list(Point)) accessor path: Point[] = [];
  @property(t.dateTime) accessor since = new Date();
  @property(t.set(t.int)) accessor ids = new Set<number>();
  @property(t.enum(Mode)) accessor mode = Mode.Eco;
  @property(Money) accessor cash = new Money();
  @property(t.nullable(t.lazy(() => Hub))) accessor next: Hub | null = null;
  @signal(Right, t.int) readonly added = new Signal<[Right, number]>();

  @slot(t.int, { returns: t.int }) count(to: number): Observable<number> {
    return of(to);
  }
  @slot({ returns: Right }) async *each(): AsyncGenerator<Right> {
    yield this.main;
  }
  @slot({ returns: t.int }) async later(): Promise<Observable<number>> {
    return of(1);
  }
  @slot(Right, { returns: t.bool }) has(one: Right): boolean {
    return this.all.includes(one);
  }
  @slot(Right) async listen(listener: Remote<Right>): Promise<void> {
    await listener.drain(1);
  }
  find(id: number): Right;
  find(name: string, exact?: boolean): Right[];
  @slot(t.int) @slot(t.string, t.optional(t.bool)) find(key: number | string): Right | Right[] {
    return typeof key === 'number' ? this.main : this.all;
  }
}

type Json = string | number | null | Json[] | { [key: string]: Json };

export async function references(): Promise<void> {
  const hub = await acquire<Hub>('');
  is<Promise<number>>()(hub.main.drain(1));
  is<Remote<Right>[]>()(hub.all);
  is<Map<string, Remote<Right> | null>>()(hub.byName);
  is<Remote<Right> | undefined>()(hub.next?.next?.main);
  is<QPoint>()(hub.at);
  is<QVariant>()(hub.any);
  is<Point[]>()(hub.path);
  is<Date>()(hub.since);
  is<Set<number>>()(hub.ids);
  is<Mode>()(hub.mode);
  is<string>()((await acquire<Hub, Money>('')).cash.format());
  is<Observable<[Remote<Right>, number]>>()(observe(hub, 'added'));
  is<Observable<Remote<Right>>>()(observe(hub, 'main'));
  is<RemoteStream<number>>()(hub.count(1));
  is<Promise<RemoteStream<number>>>()(hub.later());
  for await (const one of hub.each()) is<Remote<Right>>()(one);
  is<Promise<Remote<Right>>>()(hub.find(1));
  is<Promise<Remote<Right>[]>>()(hub.find('a', true));
  is<Promise<boolean>>()(withOptions(hub, { timeout: 1 }).has(hub.main));
  await hub.listen(new Right());
  await setProperty(hub, 'main', new Right());
  is<{ all: Json }>()((await acquire<{ data: { all: Json }; run(): void }>('')).data);
  // @ts-expect-error not of that class
  await hub.has(hub);
  // @ts-expect-error no such overload
  await hub.find(1, true);
  // @ts-expect-error only slots take options
  void withOptions(hub, {}).mode;

  const server = new QSimulatorServer({ authorize: async ({ token }) => token === '', limits: { connections: 1 } });
  server.servePort(new MessageChannel().port1);
  server.accept(webSocketTransport(new WebSocket('')));
  await acquire('hub', { transport: () => portTransport(new Worker('')) });

  const { url } = await serveNats(server, 'nats://broker', 'rig', { wait: true, nats: { user: 'rig' } });
  await acquire(`${url}/hub`, { nats: { user: 'tester' } });
  (await listDevices(new URL('nats://broker'))).map(({ name, servers }) => name.repeat(servers));
  // @ts-expect-error it takes a connection
  natsTransport('nats://broker', 'rig');
}
