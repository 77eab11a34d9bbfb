// `target` is how many times better than the best peer qmeta should be, and `atMost` a fixed bound. They apply to
// the first of `ours`.
const STYLES = ['qmeta', 'qmeta, standard', 'qmeta, fields'];

const emit = { kind: 'emit', measure: 'emit', unit: 'ns', peers: ['node:events', 'tseep', 'eventemitter3', 'RxJS'] };
const state = { kind: 'state', unit: 'ns', peers: ['Vue', 'alien-signals', 'Preact', 'BehaviorSubject', 'MobX'] };
const whole = { ...state, ours: STYLES, peers: ['Preact', 'MobX'], target: 3 };
const calls = {
  kind: 'calls',
  measure: 'calls',
  unit: '/s',
  ours: ['qmeta', 'qmeta, by name'],
  peers: ['birpc', "Cap'n Web", 'socket.io', 'grpc-js'],
};
const codec = { kind: 'codec', measure: 'codec', unit: 'ns', peers: ['msgpackr', 'protobufjs', 'JSON'], target: 1.5 };
const bundle = { kind: 'bundle', measure: 'bundle', unit: 'kB' };

export const WORKLOADS = [
  { ...emit, id: 'emit', title: 'Emit, 1 listener', options: { listeners: 1 }, target: 1.5 },
  { ...emit, id: 'emit-5', title: 'Emit, 5 listeners', options: { listeners: 5 }, target: 1 },
  { ...state, id: 'write', title: 'Write, through `connect`', measure: 'write', ours: STYLES, target: 2 },
  {
    ...state,
    id: 'observe',
    title: 'Write, through `observe`',
    measure: 'write',
    ours: ['qmeta, observe'],
    target: 1.2,
  },
  { ...state, id: 'read', title: 'Read', measure: 'read', ours: STYLES, target: 1 / 1.5 },
  { ...whole, id: 'create', title: 'Create an object', measure: 'create' },
  { ...whole, id: 'bytes', title: 'Size of an object', measure: 'bytes', unit: 'B' },
  { ...calls, id: 'add', title: '`add`, 256 in flight', options: { inFlight: 256 }, target: 4 },
  { ...calls, id: 'echo', title: 'Echo, 256 in flight', options: { inFlight: 256, isEcho: true }, target: 3 },
  { ...calls, id: 'serial', title: 'One call at a time', options: { inFlight: 1 }, target: 1 },
  {
    id: 'worker',
    title: 'Worker, 256 in flight',
    kind: 'worker',
    measure: 'worker',
    unit: '/s',
    options: { inFlight: 256 },
    peers: ['birpc', 'Comlink'],
    target: 3,
  },
  {
    id: 'fan-out',
    title: '20,000 changes to 50 clients',
    kind: 'fan-out',
    measure: 'fanOut',
    unit: '/s',
    options: { clients: 50, changes: 20_000 },
    peers: ['corked ws', 'socket.io'],
    target: 2,
  },
  { ...codec, id: 'record', title: 'Encode and decode a record', ours: ['qmeta', 'qmeta, with `data()`'] },
  { ...codec, id: 'list', title: 'The same, a list of 1,000', options: { length: 1000 } },
  { ...bundle, id: 'bundle', title: 'Bundle, local', peers: ['MobX'], atMost: 10 },
  {
    ...bundle,
    id: 'client',
    title: 'Bundle, with the client',
    options: { withClient: true },
    peers: ["MobX + Cap'n Web"],
    atMost: 25,
  },
].map((workload) => ({ ours: ['qmeta'], ...workload }));

const like = (id) => WORKLOADS.find((one) => one.id === id);

/** Each is measured with its `options`, and again with `grown` on top: ten times as much of one thing. */
export const GROWTHS = [
  { ...like('write'), title: 'Write: 20 objects, 200', grown: { objects: 200 }, peer: 'alien-signals' },
  { ...like('emit-5'), title: 'Emit: 5 listeners, 50', grown: { listeners: 50 }, peer: 'node:events' },
  {
    id: 'connect',
    title: 'Connect and disconnect one: of 10,000 listeners, 100,000',
    kind: 'listeners',
    measure: 'connections',
    unit: 'ns',
    options: { listeners: 10_000 },
    grown: { listeners: 100_000 },
    peer: 'node:events',
  },
  { ...like('fan-out'), title: 'Changes: to 50 clients, 500', grown: { clients: 500 }, peer: 'corked ws' },
  { ...like('echo'), title: 'Echo: 20 characters and 3 tags, 200 and 30', grown: { scale: 10 }, peer: 'birpc' },
  { ...like('list'), title: 'Encode and decode: 1,000 records, 10,000', grown: { length: 10_000 }, peer: 'msgpackr' },
].map((growth) => ({ ...growth, id: `grow-${growth.id}` }));
