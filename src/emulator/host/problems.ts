import { relative } from 'node:path';
import type { Problem } from '../model.js';

const MAX_PROBLEMS = 100;
const MAX_MESSAGE = 2000;

/** One line, with the location as `file:line`, which terminals and editors turn into a link. */
export function describeProblem({ plugin, message, file, line }: Omit<Problem, 'count'>): string {
  const nearby = file && relative(process.cwd(), file);
  const place = `${nearby.startsWith('..') ? file : nearby}${line > 0 ? `:${line}` : ''}`;
  return [plugin && `plugin ${plugin}`, place, message].filter((part) => part !== '').join(': ');
}

/** The latest problems. A repeated problem is counted, but `onNew` is not called again. */
export class Problems {
  private readonly byText = new Map<string, Problem>();

  constructor(private readonly onNew: (problem: Problem) => void) {}

  all(): Problem[] {
    return [...this.byText.values()];
  }

  add({ plugin = '', message, file = '', line = 0 }: Partial<Problem> & { message: string }): void {
    const fields = { plugin, message: message.slice(0, MAX_MESSAGE), file, line };
    const key = JSON.stringify(fields);
    const problem = { ...fields, count: (this.byText.get(key)?.count ?? 0) + 1 };
    this.byText.set(key, problem);
    if (this.byText.size > MAX_PROBLEMS) this.byText.delete(this.byText.keys().next().value!);
    if (problem.count === 1) this.onNew(problem);
  }

  clear(matches: (problem: Problem) => boolean = () => true): void {
    for (const [key, problem] of this.byText) if (matches(problem)) this.byText.delete(key);
  }
}
