import { isThenable } from '../../support/values.js';

type Task = (...args: unknown[]) => unknown;

/** The timers of one loaded plugin. They stop when it is unloaded, and their errors are attributed to it. */
export class PluginTimers {
  private readonly running = new Set<NodeJS.Timeout>();
  private isStopped = false;

  /** Replace Node's timer functions in the plugin's files. */
  readonly globals = {
    setTimeout: this.tracked(setTimeout, true),
    setInterval: this.tracked(setInterval, false),
    clearTimeout: (timer: NodeJS.Timeout): void => this.clear(timer),
    clearInterval: (timer: NodeJS.Timeout): void => this.clear(timer),
  };

  constructor(private readonly report: (error: unknown) => void) {}

  stop(): void {
    this.isStopped = true;
    for (const timer of this.running) this.clear(timer);
  }

  private clear(timer: NodeJS.Timeout): void {
    clearTimeout(timer);
    this.running.delete(timer);
  }

  private tracked(start: (task: () => void, delay?: number) => NodeJS.Timeout, isOnce: boolean): unknown {
    const own = (task: Task, delay?: number, ...args: unknown[]): NodeJS.Timeout => {
      const timer = start(() => {
        if (isOnce) this.running.delete(timer);
        try {
          const result = task(...args);
          if (isThenable(result)) result.then(undefined, this.report);
        } catch (error) {
          this.report(error);
        }
      }, delay);
      if (this.isStopped) clearTimeout(timer);
      else this.running.add(timer);
      return timer;
    };
    // Inherits the custom symbol that `util.promisify` looks for.
    return Object.setPrototypeOf(own, start);
  }
}
