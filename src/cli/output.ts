import { messageOf } from '../support/error.js';

/** Escapes control characters but line breaks and tabs, so that a peer or a plugin cannot control the terminal. */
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
export function printError(message: string): void {
  process.stderr.write(`qmeta: ${printable(message.trim().replace(/\s*\n\s*/g, ' '))}\n`);
}

/** Exits once the output is flushed, even if a script or a plugin has left something running. */
export function exit(code: number): void {
  process.exitCode ||= code;
  process.stdout.write('', () => process.stderr.write('', () => process.exit()));
}

export function fail(error: unknown): void {
  // The library's messages name its options, but the command's user needs the name of the flag.
  const advice =
    /Pass the `token` option\.|Give the server a `token`, or pass `requireToken: false` to let anyone in\./;
  printError(messageOf(error).replace(advice, 'Pass --token.'));
  exit(1);
}
