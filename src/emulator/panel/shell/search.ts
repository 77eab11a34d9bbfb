import type { ControlModel, PageModel } from '../../model.js';

/** Whether each word of the query is part of a name or tag of the page, or of the control if one is given. */
export function matches(query: string, page: PageModel, control?: ControlModel): boolean {
  const own = control === undefined ? [] : [control.label, control.member.replace(/\(.*/, ''), ...control.tags];
  const text = [page.title, page.name, ...page.tags, ...own].join(' ').toLowerCase();
  const words = query.toLowerCase().split(/\s+/);
  return words.every((word) => text.includes(word));
}

export function hasMatch(query: string, page: PageModel): boolean {
  return matches(query, page) || page.controls.some((control) => matches(query, page, control));
}
