import { readStorage, writeStorage } from '../state/storage.js';

const { dataset } = document.documentElement;

const systemTheme = (): string => (matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light');

export function restoreTheme(): void {
  dataset.theme = readStorage('localStorage', 'theme') ?? '';
}

/** Going back to the system's theme follows the system again. */
export function switchTheme(): void {
  const next = (dataset.theme || systemTheme()) === 'dark' ? 'light' : 'dark';
  dataset.theme = next === systemTheme() ? '' : next;
  writeStorage('localStorage', 'theme', dataset.theme);
}
