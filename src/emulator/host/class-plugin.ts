// Adapts a `@plugin` class to `PluginInterface`, the long form of a plugin.
import { metaObjectOf } from '../../object/class-record.js';
import { setParent } from '../../object/lifetime.js';
import { QMetaObject } from '../../object/meta/meta-object.js';
import type { QSimulatorServer } from '../../rpc/node/server.js';
import type { Icon } from '../api/icon.js';
import { MenuButton } from '../api/menu-button.js';
import type { PluginInterface } from '../api/plugin-interface.js';
import type { PluginOptions } from '../api/plugin.js';
import { Property } from '../api/property.js';
import { ToolBoxPage } from '../api/tool-box-page.js';
import { labelOf } from '../labels.js';

class ClassPage extends ToolBoxPage {
  constructor(
    private readonly object: object,
    private readonly declared: PluginOptions,
  ) {
    super();
    this.setName(declared.name);
    this.setTitle(declared.title ?? labelOf(declared.name));
    this.setTags(declared.tags ?? []);
    setParent(object, this);
  }

  override icon(): Icon | undefined {
    return this.declared.icon;
  }

  override view(): string | URL | undefined {
    return this.declared.view;
  }

  override scriptInterface(): object {
    return this.object;
  }

  override scriptInterfaceName(): string {
    return this.declared.name;
  }
}

export class ClassPlugin implements PluginInterface {
  constructor(
    private readonly object: object,
    private readonly options: PluginOptions,
    private readonly host: { add(property: Property): void; report(error: unknown): void },
  ) {}

  pages(): ToolBoxPage[] {
    const { object, options } = this;
    for (const one of metaObjectOf(object).declaredProperties())
      this.host.add(new Property(`${options.name}.${one.name()}`, object, one.name()));
    return [new ClassPage(object, options)];
  }

  menuButtons(): MenuButton[] {
    const { name, title = labelOf(name), buttons = [] } = this.options;
    const invoke = async (slot: string): Promise<unknown> => await QMetaObject.invokeMethod(this.object, slot);
    return buttons.map((slot) =>
      new MenuButton(labelOf(slot), () => invoke(slot).catch((error) => this.host.report(error))).setToolTip(
        `${title}: ${labelOf(slot)}`,
      ),
    );
  }

  registerServices(server: QSimulatorServer): void {
    server.publish(this.options.name, this.object, { version: this.options.version });
    (this.object as Partial<PluginInterface>).registerServices?.(server);
  }
}
