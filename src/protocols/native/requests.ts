// What a peer can ask of the objects that it has been sent.
import { QMetaError } from '../../support/error.js';
import { writeVariant } from '../../types/stream/codec.js';
import type { StreamReader } from '../../types/stream/reader.js';
import { NO_RESULT, type Job } from '../../remote/calls/dispatcher.js';
import { Kind } from './messages.js';
import type { Session } from './session.js';
import { describeRelatedClasses } from './class-description.js';
import type { Exports } from './exports.js';
import { isWritableByPeers, readIndex } from '../../remote/members.js';

function readInvoke(exports: Exports, reader: StreamReader): Job {
  const { state, members } = exports.require(reader.uint32()).feed;
  const codec = members.codecs[readIndex(reader, members.codecs)]!;
  const { method } = codec;
  if (method.isSignal())
    throw new QMetaError('NO_SUCH_SLOT', `${method.subject} is a signal, which only its owner emits.`);
  const args = codec.readArguments(reader);
  return (call) => {
    if (state.isDestroyed) state.assertAlive(`call ${method.name()}`);
    call.settleObjects(true);
    return { result: method.call(state.object, args), write: codec.writeResult };
  };
}

function readWrite(exports: Exports, reader: StreamReader): Job {
  const { feed } = exports.require(reader.uint32());
  const { state, members } = feed;
  const index = readIndex(reader, members.properties);
  const property = members.properties[index]!;
  const value = members.places[index]!.read(reader);
  return (call) => {
    const cell = state.cellOf(property);
    const { version } = cell;
    try {
      if (!isWritableByPeers(property)) throw property.readOnlyError();
      state.assertAlive(`set ${property.name()}`);
      property.write(state.object, value);
      call.settleObjects(true);
    } finally {
      // The writer may have changed its copy of our value in place, so it needs ours even if that is the same.
      if (cell.version === version) exports.resend(feed, index);
    }
    return NO_RESULT;
  };
}

function readRelease(exports: Exports, reader: StreamReader): Job {
  const [id, grants] = [reader.uint32(), reader.uint32()];
  return () => (exports.release(id, grants), NO_RESULT);
}

function readDescribe(exports: Exports, reader: StreamReader): Job {
  const { metaObject } = exports.require(reader.uint32()).feed.state.record;
  return () => ({ result: describeRelatedClasses(metaObject), write: writeVariant });
}

export function serveObjects({ incoming, exports }: Session): void {
  incoming.serve(Kind.Invoke, (reader) => readInvoke(exports, reader));
  incoming.serve(Kind.Write, (reader) => readWrite(exports, reader));
  incoming.serve(Kind.Describe, (reader) => readDescribe(exports, reader));
  incoming.serve(Kind.Release, (reader) => readRelease(exports, reader));
}
