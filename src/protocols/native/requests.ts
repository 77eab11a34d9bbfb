// Decodes the requests that either end of a connection accepts.
import type { Dispatcher, Job } from '../../remote/calls/dispatcher.js';
import { QMetaError } from '../../support/error.js';
import type { QMetaType } from '../../types/meta-type.js';
import { readVariant, withExactness, writeVariant } from '../../types/stream/codec.js';
import type { StreamReader } from '../../types/stream/reader.js';
import { QVariant } from '../../types/variant/variant.js';
import { describeRelatedClasses } from './class-description.js';
import type { Exports } from './exports.js';
import { Kind } from './frame.js';
import type { Incoming, NativeCall } from './incoming.js';
import { methodCodecOf, readIndex } from './member-codecs.js';

const MAX_SLOT_NAME = 1024;

function readCall(reader: StreamReader, dispatcher: Dispatcher<NativeCall>): Job<NativeCall> {
  const name = reader.string().slice(0, MAX_SLOT_NAME);
  const { needsExact } = dispatcher.receivers.candidatesFor(name);
  const args: unknown[] = [];
  const sentAs: QMetaType[] = [];
  for (let left = reader.count(); left > 0; left--) {
    const isExact = needsExact[args.length] === true;
    const arg = isExact ? withExactness(reader, true, () => readVariant(reader)) : readVariant(reader);
    args.push(isExact ? new QVariant(arg) : arg.data);
    sentAs.push(arg.type);
  }
  return (call) => {
    const matches = dispatcher.receivers.match(name, args, sentAs);
    call.writeResult = methodCodecOf(matches[0]!.method).writeVariantResult;
    return dispatcher.dispatchToAll(call, matches);
  };
}

function readInvoke(reader: StreamReader, dispatcher: Dispatcher<NativeCall>, exports: Exports): Job<NativeCall> {
  const { watcher, handle } = exports.require(reader.uint32());
  const codec = handle.codecs.methodCodecs[readIndex(reader, handle.codecs.methods)]!;
  const { method } = codec;
  if (method.isSignal())
    throw new QMetaError('NO_SUCH_SLOT', `${method.subject} is a signal, which only its owner emits.`);
  const args = codec.readArguments(reader);
  return (call) => {
    call.writeResult = codec.writeResult;
    return dispatcher.dispatch(call, { kind: 'call', state: watcher.state, method, args });
  };
}

function readWrite(reader: StreamReader, dispatcher: Dispatcher<NativeCall>, exports: Exports): Job<NativeCall> {
  const { watcher, handle } = exports.require(reader.uint32());
  const index = readIndex(reader, handle.codecs.properties);
  const property = handle.codecs.properties[index]!;
  const value = handle.codecs.propertyCodecs[index]!.read(reader);
  return (call) => {
    const cell = watcher.state.cellOf(property);
    const { version } = cell;
    try {
      return dispatcher.dispatch(call, { kind: 'write', state: watcher.state, property, value });
    } finally {
      // The writer may have modified its copy of the value in place, so it needs the owner's value even if unchanged.
      if (cell.version === version) exports.resend(watcher, index);
    }
  };
}

export function serveRequests(incoming: Incoming, exports: Exports): void {
  const { dispatcher } = incoming;
  incoming.serve(Kind.Call, (reader) => readCall(reader, dispatcher));
  incoming.serve(Kind.Invoke, (reader) => readInvoke(reader, dispatcher, exports));
  incoming.serve(Kind.Write, (reader) => readWrite(reader, dispatcher, exports));
  incoming.serve(Kind.Describe, (reader) => {
    const { metaObject } = exports.require(reader.uint32()).watcher.state.record;
    return (call) => ((call.writeResult = writeVariant), describeRelatedClasses(metaObject));
  });
  incoming.serve(Kind.Release, (reader) => {
    const [id, count] = [reader.uint32(), reader.uint32()];
    return () => exports.releaseId(id, count);
  });
}
