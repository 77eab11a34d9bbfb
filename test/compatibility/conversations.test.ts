// Today's client and server each face the other side as a release recorded it, and must send the same bytes and see the
// same values as that release did.
//
// That is stricter than the protocol, which lets a later release add terms to a greeting, add keys to a description or
// reword an error. For such a change, leave the recordings alone: take the addition out of what today's side sends,
// where native-protocol.ts numbers the keys, and record the new release so that the addition is kept too.
import { setErrorHandler } from 'qmeta';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { conversations } from './conversations/index.js';
import { play, stepsOf } from './conversations/transcript.js';
import { releases } from './releases.js';

beforeEach(() => {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout', 'setInterval', 'clearInterval', 'performance'] });
  // Some steps fail on purpose, which is logged.
  vi.spyOn(console, 'warn').mockImplementation(() => {});
  const handler = setErrorHandler(() => {});
  return () => void setErrorHandler(handler);
});

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

describe.each(releases())('with a peer of $name', (release) => {
  const cases = release
    .list('conversations')
    .flatMap((name) => (conversations[name].roles ?? ['client', 'server']).map((role) => [role, name]));

  test.each(cases)("today's %s replays %s", async (role, name) => {
    const transcript = release.read(`conversations/${name}.txt`);
    const expected = stepsOf(transcript);
    for await (const step of play(conversations[name], vi.advanceTimersByTimeAsync, { role, transcript }))
      expect(step).toBe(expected.shift());
    expect(expected).toEqual([]);
  });
});
