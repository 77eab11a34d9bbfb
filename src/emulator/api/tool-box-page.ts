import { defineQObject } from '../../object/declare/define.js';
import type { QSettings } from '../../settings/settings.js';
import { argumentError } from '../../support/error.js';
import { brand } from '../../support/shared.js';
import type { Icon } from './icon.js';
import { checkTags, checkText, OptionsItem } from './options-item.js';

/** One page of the panel. Subclass it, and override what the page has. */
export class ToolBoxPage {
  static {
    brand(this, 'ToolBoxPage');
    defineQObject(this, { name: 'ToolBoxPage' });
  }

  /** All internal state is in this one field, so that it cannot clash with a subclass's fields. @internal */
  readonly qmetaPage = {
    name: '',
    title: '',
    tags: [] as string[],
    options: undefined as OptionsItem[] | undefined,
    isOpen: true,
    plotted: [] as string[],
    /** Called when the page's name, title, tags or rows change. */
    onChanged: undefined as (() => void) | undefined,
  };

  /** Shown in the menu where there is no icon, and used as the key of the page's saved state. Default: the title. */
  name(): string {
    return this.qmetaPage.name || this.qmetaPage.title || this.constructor.name;
  }

  setName(name: string): void {
    this.qmetaPage.name = checkText(name, "A page's name");
    this.qmetaPage.onChanged?.();
  }

  /** Default: the name. */
  title(): string {
    return this.qmetaPage.title || this.name();
  }

  setTitle(title: string): void {
    this.qmetaPage.title = checkText(title, "A page's title");
    this.qmetaPage.onChanged?.();
  }

  tags(): string[] {
    return [...this.qmetaPage.tags];
  }

  /** Keywords by which the panel's search finds the whole page. */
  setTags(tags: readonly string[]): void {
    this.qmetaPage.tags = checkTags(tags);
    this.qmetaPage.onChanged?.();
  }

  options(): OptionsItem[] {
    return [...(this.qmetaPage.options ?? [])];
  }

  /** Sets the rows. By default, the page has a row for each property and public slot of its script interface. */
  setOptions(items: readonly OptionsItem[]): void {
    const wrong: unknown = Array.isArray(items)
      ? items.find((item) => !(item instanceof OptionsItem))
      : (items ?? null);
    if (wrong !== undefined) throw argumentError('setOptions() takes an array of OptionsItem', wrong);
    this.qmetaPage.options = [...items];
    this.qmetaPage.onChanged?.();
  }

  icon(): Icon | undefined {
    return undefined;
  }

  /** A browser module that draws above the rows: a URL, or a path from the plugin's folder. */
  view(): string | URL | undefined {
    return undefined;
  }

  /** A QObject for scripts, the custom view and peers. */
  scriptInterface(): object | undefined {
    return undefined;
  }

  /** The name of the script interface, both as a global in scripts and as a published object. */
  scriptInterfaceName(): string {
    return '';
  }

  /** Called once the page is made. An override must call `super`, which reads the page's panel state. */
  readSettings(settings: QSettings): void {
    const key = stateKey(this);
    this.qmetaPage.isOpen = settings.value(`${key}/open`, true).toBool();
    this.qmetaPage.plotted = settings
      .value(`${key}/plots`, [])
      .toStringList()
      .filter((member) => member !== '');
  }

  /** Called twice a second and before unloading; only changes reach the file. An override must call `super`. */
  writeSettings(settings: QSettings): void {
    const key = stateKey(this);
    const { isOpen, plotted } = this.qmetaPage;
    if (!isOpen || settings.contains(`${key}/open`)) settings.setValue(`${key}/open`, isOpen);
    if (plotted.length > 0) settings.setValue(`${key}/plots`, plotted.length === 1 ? plotted[0] : plotted);
    else if (settings.contains(`${key}/plots`)) settings.remove(`${key}/plots`);
  }
}

function stateKey(page: ToolBoxPage): string {
  return `emulator.panel/${page.name()}`;
}
