import { messageOf } from '../support/error.js';

/** Text from a peer or a plugin must not steer the terminal. Line breaks and tabs stay. */
export function printable(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (control) => `\\x${control.charCodeAt(0).toString(16).padStart(2, '0')}`);
}

export function print(text: string): void {
  process.stdout.write(`${printable(text)}\n`);
}

export function printJson(value: unknown): void {
  // JSON.stringify leaves the controls from 0x7f on as they are.
  process.stdout.write(
    `${JSON.stringify(value).replace(/\p{Cc}/gu, (control) => `\\u00${control.charCodeAt(0).toString(16)}`)}\n`,
  );
}

/** One line on the standard error. */
export function complain(message: string): void {
  process.stderr.write(`qmeta: ${printable(message.trim().replace(/\s*\n\s*/g, ' '))}\n`);
}

/** Ends the process, whatever a script or a plugin has left running, once all that was printed is out. */
export function exit(code: number): void {
  process.exitCode ||= code;
  process.stdout.write('', () => process.stderr.write('', () => process.exit()));
}

export function fail(error: unknown): void {
  // The library's advice names its options, where the user has flags.
  const advice =
    /Pass the `token` option\.|Give the server a `token`, or pass `requireToken: false` to let anyone in\./;
  complain(messageOf(error).replace(advice, 'Pass --token.'));
  exit(1);
}
