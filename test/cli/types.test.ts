import {
  QColor,
  QObject,
  QVariant,
  Signal,
  defineMetatype,
  defineQObject,
  metatype,
  property,
  signal,
  slot,
  t,
} from 'qmeta';
import { of } from 'rxjs';
import { expect, onTestFinished, test } from 'vitest';
import { WebSocketServer } from 'ws';
import { once } from 'node:events';
import { Battery } from '../behaviour/fixtures.js';
import { root } from '../helpers/paths.js';
import { run } from '../helpers/processes.js';
import { startServer } from '../rpc/helpers.js';
import { compile } from '../webchannel/compile.js';

const typesOf = (url) => run(root, process.execPath, 'dist/cli.js', 'types', '--url', url);

const AWKWARD = [
  'class',
  'new',
  'string',
  'Map',
  'Objects',
  'qmeta',
  '1st',
  '',
  'a b',
  'é',
  '*/ throw 1; /*',
  '"; throw 1; //',
  '\n\u2028',
  '${x}`',
  'get',
  'readonly',
];

enum Mode {
  Eco,
  Boost,
}

@metatype('Tree')
class Tree {
  @property(t.int64) size = 0n;
  @property(t.list(t.lazy(() => Tree))) branches = [];
}

@QObject({ name: 'Garden', enums: { Mode } })
class Garden {
  @property(t.enum(Mode)) accessor mode = Mode.Eco;
  @property(t.map(t.string, t.nullable(Tree))) accessor trees = new Map();
  @property(t.list(t.oneOf('a', 'b')), { readonly: true }) accessor rows = [];
  @property(QColor) accessor colour = new QColor();
  @property(QVariant) accessor any = new QVariant();
  @signal(t.dateTime, t.bytes, { names: ['when', 'data'] }) readonly rained = new Signal();

  @slot(t.int, t.optional(t.set(t.bool)), { returns: Battery }) spare() {}
  @slot(t.int, { name: 'find', returns: t.int }) findByIndex() {}
  @slot(t.string, { name: 'find', returns: t.string }) findByName() {}
  @slot({ returns: t.double }) async *drops() {}
  @slot({ returns: t.string, stream: true }) words() {
    return of('');
  }
  @slot({ access: 'private' }) secret() {}
}

test("a qmeta server's declarations are exact, also for classes of which no object has been seen", async () => {
  const { server, url } = await startServer();
  for (const name of ['garden', 'second garden']) server.publish(name, new Garden());
  const usage = `import { QColor, QVariant } from 'qmeta';
    import { acquire, type RemoteStream } from 'qmeta/rpc';
    const garden = await acquire<api.Objects['second garden']>('');
    garden.mode = api.Mode.Boost;
    is<Map<string, api.Tree | null>>()(garden.trees);
    is<bigint>()(garden.trees.get('')!.branches[0].size);
    is<('a' | 'b')[]>()(garden.rows);
    is<QColor>()(garden.colour);
    is<QVariant>()(garden.any);
    is<Promise<number>>()((await garden.spare(1, new Set([true]))).drain(1));
    is<Promise<string>>()(garden.find('a'));
    is<Promise<number>>()(garden.findByIndex(1));
    is<RemoteStream<number>>()(garden.drops());
    is<RemoteStream<string>>()(garden.words());
    garden.rained.connect((when, data) => when.getTime() + data.length);
    // @ts-expect-error
    garden.rows = [];
    // @ts-expect-error
    garden.secret();`;
  const declarations = await typesOf(url);
  expect([await compile(declarations, usage), declarations.match(/interface Garden/g).length]).toEqual(['', 1]);
});

test('they compile whatever a qmeta server calls things', async () => {
  const { server, url } = await startServer();
  for (const name of AWKWARD.filter(Boolean)) {
    const Struct = defineMetatype(class {}, { name: `${name} `, properties: { [name]: t.int } });
    const Class = defineQObject(
      class {
        [`${name}2`]() {}
      },
      {
        name,
        properties: {
          [name]: [t.int, { unit: name, label: name }],
          choice: t.oneOf(name),
          key: t.enum({ [name]: name }, { name }),
          numbered: t.enum({ 1: 2 }, { name: 'Numbered' }),
          struct: Struct,
        },
        slots: { [`${name}2`]: [t.int, t.int, { names: [name, name] }] },
      },
    );
    server.publish(name, new Class());
  }
  const declarations = await typesOf(url);
  expect([await compile(declarations, ''), /^throw/m.test(declarations)]).toEqual(['', false]);
});

test('and whatever a WebChannel host does', async () => {
  const host = new WebSocketServer({ host: '127.0.0.1', port: 0 });
  onTestFinished(() => host.close());
  const names = [...AWKWARD, '__proto__', 'constructor', 'then', 'toString'];
  const objectOf = (name) => ({
    properties: [
      [1, name, [name, 4], [{ '__QObject*__': true, id: 'class' }, name]],
      [2, 'fooChanged', [], null],
      [3, 'foo', [1, 5], {}],
    ],
    methods: [
      [`${name}x`, 6],
      [`f(${name})`, 7],
      ['f', 7],
      ['f(QList<A::B*>,int)', 8],
      ['foo()', 9],
    ],
    signals: [
      [`s(${name})`, 10],
      ['s(int)', 11],
      ['f()', 12],
    ],
    enums: { [`${name}E`]: { [name]: -1 }, foo: { a: 1 }, Empty: {} },
  });
  const data = Object.fromEntries(names.map((name) => [name, objectOf(name)]));
  host.on('connection', (socket) =>
    socket.once('message', (text) => socket.send(JSON.stringify({ type: 10, id: JSON.parse(text).id, data }))),
  );
  await once(host, 'listening');
  const declarations = await typesOf(`ws://127.0.0.1:${host.address().port}`);
  expect([
    await compile(declarations, "export type Name = api.Objects['a b']['a b'];"),
    /^throw/m.test(declarations),
  ]).toEqual(['', false]);
});
