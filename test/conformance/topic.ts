// eslint-disable-next-line @typescript-eslint/no-explicit-any -- a line of JSON
export type Case = Record<string, any>;

export type Outcome = { ours: unknown; qts: unknown } | typeof SET_UP;

/** How to check a case, or `undefined` if it is none of this topic's. */
export type Topic = (question: Case) => (() => Outcome) | undefined;

/** The outcome of a line that only prepares later ones. */
export const SET_UP = Symbol('set-up');

export function isSetUp(outcome: Outcome): outcome is typeof SET_UP {
  return outcome === SET_UP;
}

export class NotUnderstood extends Error {}

/**
 * A topic made of checks, each under the members that its cases have: `op=name` must have that value, and `name?` may
 * be absent. A case with any other member is not this topic's, as that member may change its meaning.
 */
export function topic(checks: Record<string, (question: Case) => Outcome>): Topic {
  const shapes = Object.entries(checks).map(([shape, check]) => ({
    check,
    members: shape.split(' ').map((member) => /^(\w+)(?:=(.+)|(\?))?$/.exec(member)),
  }));
  return (question) => {
    const found = shapes.find(
      ({ members }) =>
        Object.keys(question).every((key) => members.some(([, name]) => name === key)) &&
        members.every(
          ([, name, values, optional]) => values?.split('|').includes(question[name]) ?? (optional || name in question),
        ),
    );
    return found && (() => found.check(question));
  };
}
