import { checkedStateOf } from '../../object/object-state.js';
import { checkText, OptionsItem } from '../api/options-item.js';
import type { ToolBoxPage } from '../api/tool-box-page.js';
import { rowsOf } from '../labels.js';
import type { PageModel } from '../model.js';

/** A page, with the model, objects and view that the panel gets for it. */
export interface LoadedPage {
  readonly page: ToolBoxPage;
  readonly model: PageModel;
  readonly objects: object[];
  readonly view: string;
}

let lastId = 0;

/** Page and button ids are never reused, so an out-of-date panel cannot reach a reloaded page by mistake. */
export function nextId(): number {
  return ++lastId;
}

function itemsFor(object: object): OptionsItem[] {
  return rowsOf(object).map(({ label, member, tags }) => new OptionsItem(label, object, member).setTags(tags));
}

export function describePage(page: ToolBoxPage, plugin: string, icon: string, view: string): LoadedPage {
  const script = page.scriptInterface() ?? undefined;
  const objects = script === undefined ? [] : [checkedStateOf(script, 'scriptInterface()').object];
  const uses = new Map<string, number>();
  const keyOf = (member: string): string => {
    const count = uses.set(member, (uses.get(member) ?? 0) + 1).get(member)!;
    return count === 1 ? member : `${member}#${count}`;
  };
  const controls = (page.qmetaPage.options ?? objects.flatMap(itemsFor)).flatMap((item) => {
    const { object, members } = item.resolve();
    if (!objects.includes(object)) objects.push(object);
    return members.map((member) => ({
      key: keyOf(member),
      label: item.label(),
      tags: item.tags(),
      target: objects.indexOf(object),
      member,
    }));
  });
  const [name, title] = [checkText(page.name(), "A page's name"), checkText(page.title(), "A page's title")];
  const scriptName = script === undefined ? '' : checkText(page.scriptInterfaceName(), 'scriptInterfaceName()') || name;
  const model = {
    id: nextId(),
    plugin,
    name,
    title,
    icon,
    tags: page.tags(),
    hasView: view !== '',
    scriptName,
    controls,
  };
  return { page, model, objects, view };
}
