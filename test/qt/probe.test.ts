import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import {
  ConnectionType,
  QObject,
  blockSignals,
  connect,
  destroy,
  metaObjectOf,
  property,
  setParent,
  slot,
  t,
} from 'qmeta';
import { beforeAll, expect, test } from 'vitest';
import { Battery, nextTurn } from '../behaviour/fixtures.js';
import { root, scratch } from '../helpers/paths.js';
import { run } from '../helpers/processes.js';
import { QT, describeWith } from '../helpers/system.js';

const build = join(scratch, 'qt');
const askQt = async (question) => JSON.parse(await run(build, './probe', question));

@QObject({ name: 'Charger', classInfo: { vendor: 'acme' } })
class Charger extends Battery {
  @property(t.list(t.string)) tags = [];
  @slot(t.int64, t.bytes, { returns: t.double, names: ['ms', 'token'], access: 'protected' }) charge() {}
  @slot(t.int, { returns: t.int }) override drain() {
    return 0;
  }
}

function describeClass(Class) {
  const meta = metaObjectOf(Class);
  const rows: unknown[] = [
    meta.className(),
    meta.propertyOffset(),
    meta.classInfoCount(),
    meta.indexOfSignal('destroyed()'),
  ];
  rows.push(meta.indexOfSignal('objectNameChanged(QString)'), meta.indexOfSlot('drain(int)') - meta.methodOffset());
  for (let i = meta.methodOffset(); i < meta.methodCount(); i++) {
    const m = meta.method(i);
    rows.push([
      m.methodSignature(),
      m.typeName(),
      m.returnType(),
      m.parameterType(0),
      m.methodType(),
      m.access(),
      m.parameterNames().join(),
    ]);
  }
  for (let i = meta.propertyOffset(); i < meta.propertyCount(); i++) {
    const p = meta.property(i);
    rows.push([p.name(), p.typeId(), p.isWritable(), p.notifySignalIndex() - meta.methodOffset()]);
  }
  return rows;
}

describeWith('against real Qt', QT, () => {
  beforeAll(async () => {
    mkdirSync(build, { recursive: true });
    const script = `"$(pkg-config --variable=libexecdir Qt6Core)/moc" "$0" -o probe.moc &&
      g++ -std=c++17 -fPIC -I. "$0" -o probe $(pkg-config --cflags --libs Qt6Core)`;
    await run(build, 'sh', '-c', script, join(root, 'test/qt/probe.cpp'));
  });

  test('our meta-objects are laid out as moc lays them out', async () => {
    // moc keeps a typedef as it was written.
    const moc = JSON.parse(JSON.stringify(await askQt('meta')).replace('qint64', 'qlonglong'));
    expect([Battery, Charger].map(describeClass)).toEqual(moc);
  });

  test('emitting, disconnecting, blocking and destroying happen in the same order', async () => {
    const log = [];
    const note = (text) => () => log.push(text);
    const [owner, child, grandchild, sibling, receiver, app] = Array.from({ length: 6 }, () => new Battery());
    setParent(child, owner);
    setParent(grandchild, child);
    setParent(sibling, owner);
    for (const [name, object] of Object.entries({ owner, sibling, grandchild, child }))
      connect(object, 'destroyed', note(name));

    const first = () => {
      log.push('first');
      second.unsubscribe();
      destroy(receiver);
      connect(owner, 'failed', note('late'));
    };
    connect(owner, 'failed', first, ConnectionType.SingleShot);
    const second = connect(owner, 'failed', note('second'));
    connect(owner, 'failed', receiver, note('receiver'));
    connect(owner, 'failed', child, note('queued for the child'), ConnectionType.Queued);
    connect(owner, 'failed', app, note('queued'), ConnectionType.Queued);
    connect(owner, 'failed', note('last'));
    owner.failed.emit('');
    owner.failed.emit('');
    blockSignals(owner, true);
    owner.failed.emit('');
    destroy(owner);
    await nextTurn();
    expect(log).toEqual(await askQt('order'));
  });
});
