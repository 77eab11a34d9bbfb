import { defineQObject } from '../../object/declare/define.js';
import { QMetaError } from '../../support/error.js';
import { brand } from '../../support/shared.js';
import { describeValue } from '../../support/values.js';
import type { QSettings } from '../../settings/settings.js';
import type { Icon } from './icon.js';
import { checkTags, checkText, OptionsItem } from './options-item.js';

/** One page of the panel. Subclass it, and override what the page has. */
export class ToolBoxPage {
  static {
    brand(this, 'ToolBoxPage');
    defineQObject(this, { name: 'ToolBoxPage' });
  }

  /** Under one name, so that a subclass is free to use the others. @internal */
  readonly qmetaPage = {
    name: '',
    title: '',
    tags: [] as string[],
    options: undefined as OptionsItem[] | undefined,
    isOpen: true,
    plotted: [] as string[],
    /** Told when what the panel shows of it has changed. */
    onChanged: undefined as (() => void) | undefined,
  };

  /** Shown in the menu where there is no icon, and what its state is saved under. Default: the title. */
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

  /** Words that the panel's search finds the whole page by. */
  setTags(tags: readonly string[]): void {
    this.qmetaPage.tags = checkTags(tags);
    this.qmetaPage.onChanged?.();
  }

  options(): OptionsItem[] {
    return [...(this.qmetaPage.options ?? [])];
  }

  /** Its rows. Until this is called, it has one for each property and public slot of its script interface. */
  setOptions(items: readonly OptionsItem[]): void {
    const wrong: unknown = Array.isArray(items) ? items.find((item) => !(item instanceof OptionsItem)) : (items ?? null);
    if (wrong !== undefined) {
      throw new QMetaError('INVALID_ARGUMENT', `setOptions() takes an array of OptionsItem, not ${describeValue(wrong)}.`);
    }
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

  /** The global under which scripts have the script interface, and the name that it is published under. */
  scriptInterfaceName(): string {
    return '';
  }

  /** Called once the page is made. An override must call this one, which reads the page's state in the panel. */
  readSettings(settings: QSettings): void {
    const key = stateKey(this);
    this.qmetaPage.isOpen = settings.value(`${key}/open`, true).toBool();
    this.qmetaPage.plotted = settings.value(`${key}/plots`, []).toStringList().filter((member) => member !== '');
  }

  /** Called twice a second and before the page goes; only what has changed reaches the file. An override must call this one. */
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
