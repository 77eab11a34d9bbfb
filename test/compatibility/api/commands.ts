import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';

/** One line for each command, flag and environment variable in the help of a built package's `qmeta`. */
export function listCommands(packageFolder: string): string[] {
  const { bin } = JSON.parse(readFileSync(join(packageFolder, 'package.json'), 'utf8'));
  const help = (...command: string[]) =>
    execFileSync(process.execPath, [join(packageFolder, bin.qmeta), ...command, '--help'], { encoding: 'utf8' });
  const overview = help();
  const commands = /^Commands:\n(.*?)\n\n/ms.exec(overview)[1].match(/(?<=^ {2})(?!help )[\w-]+/gm);
  return [overview, ...commands.map((command) => help(command))].flatMap(linesFor);
}

function linesFor(help: string): string[] {
  const [, command, operands] = /^Usage: (.*?) \[options\](.*)/.exec(help);
  const flags = [...help.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)( [<[]\S+)?/gm)].flatMap(([, short, long, value = '']) =>
    [short, long].filter(Boolean).map((flag) => `${command} ${flag}${value}`),
  );
  const variables = [...help.matchAll(/env:\s+(\w+)/g)].map(([, name]) => `${command} $${name}`);
  return [command + operands, ...flags, ...variables];
}

/** The released lines that no longer work. A placeholder may be renamed, and a command may gain optional operands. */
export function missingCommands(released: string[], current: string[]): string[] {
  const words = (line: string) => line.replace(/(?<=[<[])[\w-]+/g, '').split(' ');
  const accepts = (now: string[], old: string[]) =>
    old.every((word, i) => now[i] === word || (word === '<>' && now[i] === '[]')) &&
    now.slice(old.length).every((word) => word.startsWith('[') && !old.at(-1).startsWith('-'));
  return released.filter((line) => !current.some((other) => accepts(words(other), words(line))));
}
