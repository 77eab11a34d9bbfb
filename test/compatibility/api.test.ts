import { describe, expect, test } from 'vitest';
import { root } from '../helpers/paths.js';
import { breakingChanges } from './api/breaking-changes.js';
import { listCommands, missingCommands } from './api/commands.js';
import { entryPointOf, readReports, shorten } from './api/declarations.js';
import { releases } from './releases.js';

describe.each(releases())('a program for $name', (release) => {
  test.each(release.list('api'))('finds every name and signature of %s', (report) => {
    expect(breakingChanges(release.read(`api/${report}.txt`), readReports(root)[report])).toEqual([]);
  });

  // A report does not tell a class that is exported from one whose type alone is.
  test.each(release.list('api'))('can import every value of %s', async (report) => {
    const current = await import(entryPointOf(report));
    const released = JSON.parse(release.read('exports.json'))[report].split(' ');
    expect(released.filter((name) => current[name] === undefined)).toEqual([]);
  });

  test('finds every command, flag and environment variable', () => {
    expect(missingCommands(release.read('commands.txt').trim().split('\n'), listCommands(root))).toEqual([]);
  });
});

describe('the comparison of reports', () => {
  const report = `
    import { Observable } from 'rxjs';
    abstract class Base<Name extends string> { close(): void; toJSON(): Record<Name, number>; static readonly Ok = 0; }
    type Tree_2 = string | readonly Tree_2[];
    interface Load { calls: number; }
    const SIDES: readonly ["left", "right"];
    export type Code = 'TIMEOUT' | 'ABORTED';
    export interface Options { timeout?: number; onError?: (code: Code) => void; }
    export class Device { name(): string; }
    export class Server extends Base<'x' | 'y'> { listen(port: number): void; listen(path: string): void; load(): Load; }
    export class Lamp extends Device { side: (typeof SIDES)[number]; }
    export function open(url: string, options?: Options): Observable<Tree_2>;
    export function pick<Load>(items: Load[]): Load | null;
    export const t: { int: number; text: string; };
    export interface Box<T = unknown> { item: T; }
    export function wrap(): Box;
    class Place_2 { x: number; }
    export { Place_2 as Place }`;

  function changesAfter(from: string | RegExp, to: string): string[] {
    const changed = report.replaceAll(from, to);
    expect(changed).not.toBe(report);
    return breakingChanges(shorten({ report }).report, changed);
  }

  test.each([
    ['an export', 'export const t', 'export function more(): void; export const t'],
    ['a member', 'load(): Load;', 'load(): Load; stop(): void;'],
    ['a member of a constant', 'int: number;', 'int: number; bool: boolean;'],
    ['a member of a result', 'calls: number;', 'calls: number; streams: number;'],
    ['an overload', 'listen(port', 'listen(): void; listen(port'],
    ['an optional option', 'timeout?: number;', 'timeout?: number; wait?: boolean;'],
    ['an optional parameter', 'close()', 'close(force?: boolean)'],
    ['a parameter of a callback', '(code: Code)', '(code: Code, detail: string)'],
    ['an error code', "'TIMEOUT' |", "'TIMEOUT' | 'BUSY' |"],
    ['a wider parameter', 'url: string', 'url: string | URL'],
    ['a wider option', 'timeout?: number', 'timeout?: number | bigint'],
    ['a renamed parameter', 'url:', 'address:'],
    ['a renamed base class', 'Base', 'Endpoint'],
    ['a renamed helper type', /(?<=interface |load\(\): )Load/g, 'Usage'],
    ['a renamed helper constant', 'SIDES', 'EDGES'],
    ['a default type argument that is written out', '(): Box', '(): Box<unknown>'],
    ['a method that moved to a merged interface', 'load(): Load; }', '} export interface Server { load(): Load; }'],
    ['other suffixes', '_2', '_3'],
    ['a helper type that is now exported', 'interface Load', 'export interface Load'],
    ['a member that moved to a base class', /(close\(\): void;)(.*)(load\(\): Load;)/gs, '$1 $3 $2'],
  ])('allows %s', (_, from, to) => {
    expect(changesAfter(from, to)).toEqual([]);
  });

  test.each([
    ['a removed export', 'export function open', 'function open', /^open is no longer exported/],
    ['a renamed export', 'as Place', 'as Spot', /^Place is no longer exported/],
    ['a removed member', 'load(): Load;', '', /^Server: `load\(\)/],
    ['a removed member of a constant', 'text: string;', '', /^t: `text/],
    ['a removed inherited member', 'close(): void;', '', /^Server: `close\(\)/],
    ['a removed overload', 'listen(path: string): void;', '', /^Server: `listen\(path/],
    ['a removed option', 'timeout?: number;', '', /^Options: `timeout/],
    ['a removed error code', " | 'ABORTED'", '', /^Code: /],
    ['a removed base class', 'extends Device {', '{ name(): string;', /^Lamp: no longer extends `Device`/],
    ['another parameter type', 'url: string', 'url: URL', /^open: /],
    ['another type argument than the default', '(): Box', '(): Box<string>', /^wrap: /],
    ['another constant', 'Ok = 0', 'Ok = 1', /^Server: `static readonly Ok/],
    ['another argument to a base class', "'x' | 'y'", "'x' | 'z'", /^Server: `toJSON/],
    ['a wider result', 'Load | null', 'Load | null | undefined', /^pick: /],
    ['a wider parameter of a callback', '(code: Code)', '(code: Code | null)', /^Options: `onError/],
    ['a parameter that is now required', 'options?:', 'options:', /^open: /],
    ['a new required parameter', 'close()', 'close(force: boolean)', /^Server: `close\(\)/],
    ['a new required option', 'timeout?: number;', 'timeout?: number; token: string;', /^Options: `token/],
    ['a new constructor that needs arguments', 'x: number;', 'x: number; constructor(x: number);', /^Place: `constr/],
    ['a member that is now static', 'load()', 'static load()', /^Server: `load\(\)/],
    ['a property that is now read-only', 'side:', 'readonly side:', /^Lamp: `side/],
    ['a class that is now abstract', 'export class Lamp', 'export abstract class Lamp', /^Lamp: /],
    ['a changed helper interface', 'calls: number', 'calls: bigint', /^Server: `load\(\)/],
    ['a changed recursive helper type', 'string | readonly', 'number | readonly', /^open: /],
    ['a changed helper constant', '"right"', '"top"', /^Lamp: `side/],
  ])('names %s', (_, from, to, expected) => {
    expect(changesAfter(from, to)).toEqual([expect.stringMatching(expected)]);
  });

  test('checks a type that several reports repeat in the one that exports it', () => {
    const { qmeta, other } = shorten({
      qmeta: 'export interface Size { width: number; }',
      other: 'interface Size { width: number; } export function measure(): Size;',
    });
    expect(other).toBe("import { Size } from 'qmeta';\nexport function measure(): Size;\n");
    expect(breakingChanges(qmeta, 'export interface Size {}')).toEqual([expect.stringMatching(/^Size: `width/)]);
    expect(breakingChanges(other, 'export function measure(): Date;')).toEqual([expect.stringMatching(/^measure: /)]);
  });
});

test('the comparison of commands allows additions, and names what is missing', () => {
  const released = ['qmeta get <path>', 'qmeta get --json', 'qmeta get --url <url>'];
  const extended = ['qmeta get [name] [more]', 'qmeta get --json', 'qmeta get --url <address>', 'qmeta get --raw'];
  expect(missingCommands(released, extended)).toEqual([]);
  expect(missingCommands(released, ['qmeta get <path> <more>', 'qmeta get --json [style]'])).toEqual(released);
});
