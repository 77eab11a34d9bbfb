import { VIEW_MODULES, VIEW_MODULES_KEY } from '../model.js';
import { bundle } from './bundle.js';

const PROVIDED = new Map(
  VIEW_MODULES.map((name) => [name, `module.exports = globalThis[Symbol.for('${VIEW_MODULES_KEY}')]['${name}'];`]),
);

/** A page's custom view, as one module for the panel. */
export async function compileView(file: string, uses: (file: string) => void): Promise<string> {
  return (await bundle(file, { platform: 'browser', provided: PROVIDED, uses })).code;
}
