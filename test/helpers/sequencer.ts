import { BaseSequencer, type TestSpecification } from 'vitest/node';

/** The files that install packages or compile C++. */
const SLOW = /test\/(package\/|qt\/|webchannel\/qt\.|.*\/conformance\.)/;

/**
 * Starts the slow files first. Vitest goes by file size until it has timings, so one of them would run alone at the
 * end. They also load the machine most, and this way less of that falls on the tests that have timers.
 */
export class SlowFirstSequencer extends BaseSequencer {
  override async sort(files: TestSpecification[]) {
    const isSlow = ({ moduleId }: TestSpecification) => Number(SLOW.test(moduleId));
    return (await super.sort(files)).sort((a, b) => isSlow(b) - isSlow(a));
  }
}
