// A workload's lead over its peers is that of the first of `ours`.
const STYLES = ['qmeta', 'qmeta, standard', 'qmeta, fields'];

const emit = { kind: 'emit', measure: 'emit', unit: 'ns', peers: ['node:events', 'tseep', 'eventemitter3', 'RxJS'] };
const state = { kind: 'state', unit: 'ns', peers: ['Vue', 'alien-signals', 'Preact', 'BehaviorSubject', 'MobX'] };
const whole = { ...state, ours: STYLES, peers: ['Preact', 'MobX'] };
const calls = {
  kind: 'calls',
  measure: 'calls',
  unit: '/s',
  ours: ['qmeta', 'qmeta, by name'],
  peers: ['birpc', "Cap'n Web", 'socket.io', 'grpc-js'],
};
const codec = { kind: 'codec', measure: 'codec', unit: 'ns', peers: ['msgpackr', 'protobufjs', 'JSON'] };
const bundle = { kind: 'bundle', measure: 'bundle', unit: 'kB' };

export const WORKLOADS = [
  { ...emit, id: 'emit', title: 'Emit, 1 listener', options: { listeners: 1 } },
  { ...emit, id: 'emit-5', title: 'Emit, 5 listeners', options: { listeners: 5 } },
  { ...state, id: 'write', title: 'Write, through `connect`', measure: 'write', ours: STYLES },
  {
    ...state,
    id: 'observe',
    title: 'Write, through `observe`',
    measure: 'write',
    ours: ['qmeta, observe'],
  },
  { ...state, id: 'read', title: 'Read', measure: 'read', ours: STYLES },
  { ...whole, id: 'create', title: 'Create an object', measure: 'create' },
  { ...whole, id: 'bytes', title: 'Size of an object', measure: 'bytes', unit: 'B' },
  { ...calls, id: 'add', title: '`add`, 256 in flight', options: { inFlight: 256 } },
  { ...calls, id: 'echo', title: 'Echo, 256 in flight', options: { inFlight: 256, isEcho: true } },
  { ...calls, id: 'serial', title: 'One call at a time', options: { inFlight: 1 } },
  {
    id: 'worker',
    title: 'Worker, 256 in flight',
    kind: 'worker',
    measure: 'worker',
    unit: '/s',
    options: { inFlight: 256 },
    peers: ['birpc', 'Comlink'],
  },
  {
    id: 'fan-out',
    title: '20,000 changes to 50 clients',
    kind: 'fan-out',
    measure: 'fanOut',
    unit: '/s',
    options: { clients: 50, changes: 20_000 },
    peers: ['corked ws', 'socket.io'],
  },
  { ...codec, id: 'record', title: 'Encode and decode a record', ours: ['qmeta', 'qmeta, with `data()`'] },
  { ...codec, id: 'list', title: 'The same, a list of 1,000', options: { length: 1000 } },
  { ...bundle, id: 'bundle', title: 'Bundle, local', peers: ['MobX'] },
  {
    ...bundle,
    id: 'client',
    title: 'Bundle, with the client',
    options: { withClient: true },
    peers: ["MobX + Cap'n Web"],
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
