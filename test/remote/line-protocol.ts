// A third protocol, of one JSON array on each line. It has only an encoding and a handshake; src/remote does the rest.
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { createInterface } from 'node:readline';
import { QMetaError, QMetaMethod, batch, t } from 'qmeta';
import { methodData } from '../../src/object/meta/meta-method.js';
import { pickOverload } from '../../src/object/meta/overloads.js';
import { objectStateOf } from '../../src/object/object-state.js';
import { Dispatcher, IncomingCall } from '../../src/remote/calls/dispatcher.js';
import { OutgoingCall, PendingCalls } from '../../src/remote/calls/pending-calls.js';
import { codeOf } from '../../src/remote/errors.js';
import { ExportTable } from '../../src/remote/host/export-table.js';
import { ObjectWatcher } from '../../src/remote/host/object-watcher.js';
import { ImportTable, OwnerLink } from '../../src/remote/replica/owner-link.js';
import { createReplicaClass } from '../../src/remote/replica/replica-class.js';
import { ReplicaSet, ROOT_PATH } from '../../src/remote/replica/replica-set.js';
import { Replica } from '../../src/remote/replica/replica.js';
import { QSimulatorConnectionWorker } from '../../src/remote/worker.js';
import { RetrySchedule } from '../../src/transport/retry-schedule.js';
import { lossError } from '../../src/transport/transport.js';

/** Passes each message to the handler that its first item names, and returns a function that sends one. */
function exchange(socket, handlers) {
  createInterface(socket.on('error', () => {})).on('line', (line) => {
    const [kind, ...fields] = JSON.parse(line);
    handlers[kind](...fields);
  });
  return (...message) => socket.writable && socket.write(`${JSON.stringify(message)}\n`);
}

const ARGS = Symbol();

class LineExports extends ExportTable<string> {
  isPaused = false;

  constructor(private send) {
    super();
  }

  watcherOf(key) {
    return [...this.entries.values()].find(({ handle }) => handle === key).watcher;
  }

  sendRoot(object) {
    const values = [];
    this.exportObject(object, values).refCount++;
    this.send('step', values);
  }

  emitted(emission) {
    emission[ARGS] ??= structuredClone(emission.args);
  }

  signalDue({ watcher, index, [ARGS]: args }) {
    this.flush();
    this.send('emit', String(watcher.key), watcher.members.methods[index].name(), args);
  }

  isBusy() {
    return this.isPaused;
  }

  sendChanges(changes) {
    const values = [];
    for (const { watcher, index } of changes) if (this.entries.has(watcher)) this.addValue(watcher, index, values);
    this.send('step', values);
    this.collectGarbage();
  }

  sendRemoval({ handle }, { code, message }) {
    this.send('gone', handle, code, message);
  }

  private exportObject(object, values) {
    const watcher = ObjectWatcher.of(objectStateOf(object));
    if (this.entries.has(watcher)) return this.entries.get(watcher);
    const entry = this.add(watcher, String(watcher.key));
    const { properties, methods } = watcher.members;
    const names = [
      properties.slice(1),
      methods.filter((one) => one.isSignal()),
      methods.filter((one) => !one.isSignal()),
    ];
    this.send('object', entry.handle, ...names.map((members) => members.map((one) => one.name())));
    watcher.subscribe(this);
    for (const index of properties.keys()) this.addValue(watcher, index, values);
    return entry;
  }

  private addValue(watcher, index, values) {
    const [entry, value] = [this.entries.get(watcher), watcher.read(index)];
    const child = value instanceof Object ? this.exportObject(value, values) : undefined;
    this.setReferences(entry, index, child ? [child] : []);
    values.push([entry.handle, watcher.members.properties[index].name(), child ? { key: child.handle } : value]);
  }
}

class HostConnection {
  worker;
  dispatcher = new Dispatcher(this, this);
  closeReason;

  constructor(
    public socket,
    public send,
    public settings,
    public peer,
    public exports = new LineExports(send),
  ) {
    this.onClose(() => {
      this.exports.connectionLost();
      this.dispatcher.connectionLost((this.closeReason ??= lossError(undefined)));
    });
    this.worker = new QSimulatorConnectionWorker(this);
  }

  run(id, key, makeRequest) {
    this.dispatcher.begin();
    this.dispatcher.run(new IncomingCall(this.worker, id), (call) => {
      const { state } = this.exports.watcherOf(key);
      return this.dispatcher.dispatch(call, { state, ...makeRequest(state.record.metaObject) });
    });
  }

  succeed(call, result) {
    this.answer(call, 'result', result);
  }

  fail(call, error) {
    this.dispatcher.logError(error);
    this.answer(call, 'error', codeOf(error), error.message);
  }

  load() {
    return { calls: this.dispatcher.inFlight, streams: 0, references: this.exports.entries.size, queuedBytes: 0 };
  }

  onClose(handler) {
    this.socket.on('close', handler);
  }

  async close(reason) {
    this.closeReason ??= reason;
    await once(this.socket.end(), 'close');
  }

  private answer(call, kind, ...fields) {
    this.dispatcher.untrack(call);
    this.exports.flush();
    this.send(kind, call.id, ...fields);
    this.dispatcher.finish();
  }
}

function accept(context, socket) {
  const slot = { hangUp: () => socket.destroy(), connection: undefined };
  context.addSlot(slot);
  socket.on('close', () => context.slots.delete(slot));
  const admit = async (name, token) => {
    const [service] = context.services.matching(name);
    const request = { service: name, version: service.version, token, peerInfo: {} };
    context.checkToken(token);
    await context.authorize(request);
    const connection = (slot.connection = new HostConnection(socket, send, context.settings, request));
    service.connections.add(connection);
    connection.onClose(() => service.connections.delete(connection));
    connection.exports.sendRoot(service.object);
    send('welcome');
  };
  const send = exchange(socket, {
    hello: (name, token) =>
      admit(name, token ?? undefined).catch(({ code, message }) => send('refused', code, message)),
    call: (id, key, name, args) =>
      slot.connection.run(id, key, (meta) => ({ kind: 'call', ...pickOverload(meta.findMethods(name), args) })),
    write: (id, key, name, value) =>
      slot.connection.run(id, key, (meta) => ({ kind: 'write', property: meta.requireProperty(name), value })),
  });
}

/** @returns The port. */
export async function serveLines(server) {
  const context = server.serverContext();
  const listener = createServer((socket) => accept(context, socket));
  await once(listener.listen(0, '127.0.0.1'), 'listening');
  context.stopHandlers.add(() => listener.close());
  return listener.address().port;
}

function replicaClass(properties, signals, slots) {
  const method = (methodType) => (name) => methodData(name, { methodType, returns: t.variant, isUntyped: true });
  return createReplicaClass([
    {
      name: 'Line',
      properties: properties.map((name) => ({ name, type: t.variant, options: {} })),
      signals: signals.map(method(QMetaMethod.Signal)),
      slots: slots.map(method(QMetaMethod.Slot)),
      enumerators: [],
      classInfo: [],
      interfaces: [],
    },
  ]);
}

class LineObject extends OwnerLink {
  key;

  constructor(
    private client,
    public id,
    replica,
  ) {
    super(replica, replica.state.record.metaObject, client.service);
    this.key = BigInt(id);
  }

  call(slot, args, options) {
    return this.client.request({ verb: 'call', member: slot }, options, this.id, slot, this.pickSlot(slot, args).args);
  }

  write(name, value, options, onSettled) {
    return this.client.request({ verb: 'write', member: name, onSettled }, options, this.id, name, value);
  }

  setSubscribed() {}
}

export class LineClient extends ReplicaSet {
  timeout = 10_000;
  closeReason;
  private calls = new PendingCalls();
  private socket;
  private send;

  constructor(
    private port,
    public service,
    private token?,
  ) {
    super(new RetrySchedule(service, { reconnect: { minDelay: 1 } }, true));
  }

  request(subject, options, ...fields) {
    const call = new OutgoingCall(
      this.calls.nextId(),
      { ...subject, read: (value) => value },
      undefined,
      this,
      options,
    );
    this.calls.add(call);
    this.send(subject.verb, call.id, ...fields);
    return call.reply;
  }

  connect() {
    return new Promise((resolve, reject) => {
      const objects = new ImportTable();
      const take = (id) => [this.calls.get(id), this.calls.delete(id)][0];
      this.closeReason = undefined;
      this.socket = connect(this.port, '127.0.0.1').on('close', () => {
        const reason = (this.closeReason ??= lossError(undefined));
        this.connectionLost(objects.takeAll(), reason);
        this.calls.connectionLost(reason, false);
        reject(reason);
      });
      this.send = exchange(this.socket, {
        refused: (code, message) => this.disconnect(new QMetaError(code, message)),
        welcome: () => resolve(this.connected([[...objects.values()][0].replica], 'The object is gone.')),
        object: (key, ...members) => {
          const stale = this.staleReplica(BigInt(key), 'Line', objects.size === 0 ? ROOT_PATH : undefined);
          objects.set(key, new LineObject(this, key, stale ?? new Replica(replicaClass(...members), this.service)));
        },
        step: (values) =>
          batch(() => {
            for (const [key, name, value] of values) {
              const child = objects.get(value?.key)?.replica;
              objects
                .get(key)
                .replica.properties.get(name)
                .receive(child?.object ?? value, child ? [child] : []);
            }
          }),
        emit: (key, name, args) => objects.get(key).replica.object[name].emit(...args),
        gone: (key, code, message) => (
          objects.get(key).replica.close(new QMetaError(code, message)),
          objects.delete(key)
        ),
        result: (id, value) => take(id).receiveResult(value),
        error: (id, code, message) => take(id).fail(new QMetaError(code, message), 'failed'),
      });
      this.send('hello', this.service, this.token);
    });
  }

  async disconnect(reason) {
    this.closeReason ??= reason;
    if (!this.socket.closed) await once(this.socket.destroy(), 'close');
  }
}
