// Offsets from UTC, in seconds, by way of the platform's own zone data.
import { MS_PER_DAY, padded } from './date.js';

const zones = new Map<string, { format: Intl.DateTimeFormat; id: string }>();

/** `Intl` ignores the case of an id, and Qt does not. `Intl` does not give an alias's case, so a pattern checks it. */
function hasRightCase(given: string, id: string): boolean {
  if (/^(utc|gmt)$/i.test(given)) return true;
  return given.toLowerCase() === id.toLowerCase() ? given === id : !/(^|\/)[^A-Z]|[A-Z]{5}/.test(given);
}

function formatFor(zone: string): Intl.DateTimeFormat | undefined {
  // This keeps the cache as small as the list of zones.
  const key = zone.toLowerCase();
  try {
    if (!zones.has(key)) {
      const format = new Intl.DateTimeFormat('en', { timeZone: zone, timeZoneName: 'longOffset' });
      zones.set(key, { format, id: format.resolvedOptions().timeZone });
    }
  } catch {
    return undefined; // an unknown zone
  }
  const { format, id } = zones.get(key)!;
  return hasRightCase(zone, id) ? format : undefined;
}

/** `getTimezoneOffset` may drop the seconds, which offsets had before standard time. */
function localOffset(date: Date): number {
  const days = ((date.getDay() - date.getUTCDay() + 8) % 7) - 1;
  const hours = days * 24 + date.getHours() - date.getUTCHours();
  return (hours * 60 + date.getMinutes() - date.getUTCMinutes()) * 60 + date.getSeconds() - date.getUTCSeconds();
}

/** Reads `+05:30`, `+0530`, `+05` and `+05:30:15`. */
export function parseOffset(text: string): number | undefined {
  const [, sign, hours, minutes = 0, seconds = 0] =
    /^([-+])([01]\d|2[0-3]):?([0-5]\d)?(?::([0-5]\d))?$/.exec(text) ?? [];
  if (sign === undefined) return undefined;
  return (sign === '-' ? -1 : 1) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds)) + 0;
}

export function formatOffset(seconds: number): string {
  const minutes = Math.floor(Math.abs(seconds) / 60);
  return `${seconds < 0 ? '-' : '+'}${padded(Math.floor(minutes / 60))}:${padded(minutes % 60)}`;
}

/** The offset of a zone such as `UTC` or `UTC+05:30`, which never changes. */
export function fixedOffsetOf(zone: string): number | undefined {
  return zone === 'UTC' ? 0 : zone.startsWith('UTC') ? parseOffset(zone.slice(3)) : undefined;
}

/** The offset at an instant, of an IANA zone or else the local one. `NaN` for an unknown zone. */
export function offsetAt(instant: number, zone: string | undefined): number {
  // Beyond Date's range, the nearest instant in that range is used.
  const date = new Date(Math.max(-8.64e15, Math.min(8.64e15, instant)));
  if (zone === undefined) return localOffset(date);
  const text = Number.isNaN(instant) ? undefined : formatFor(zone)?.format(date);
  return text === undefined ? NaN : (parseOffset(text.slice(text.lastIndexOf('GMT') + 3)) ?? 0);
}

/** The offset when a zone's clocks show this time: the later one if they show it twice, the earlier if they skip it. */
export function offsetAtClock(clock: number, zone: string | undefined): number {
  const [before, after] = [offsetAt(clock - MS_PER_DAY, zone), offsetAt(clock + MS_PER_DAY, zone)];
  const fits = (offset: number): boolean => offsetAt(clock - offset * 1000, zone) === offset;
  return before !== after && fits(after) ? after : before;
}
