// The messages between the console and its worker.

export const MAX_LINES = 300;

export interface Job {
  readonly source: string;
  readonly token: string | undefined;
}

export interface Line {
  readonly kind: 'log' | 'warn' | 'error' | 'result' | 'note';
  readonly text: string;
}

export interface Report {
  readonly lines: readonly Line[];
  readonly ending?: 'Finished' | 'Failed' | undefined;
}
