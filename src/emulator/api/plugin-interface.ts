import { declareInterface, type QInterface } from '../../object/cast.js';
import type { QSimulatorServer } from '../../rpc/node/server.js';
import type { MenuButton } from './menu-button.js';
import type { ToolBoxPage } from './tool-box-page.js';

/** The long form of a plugin. Its class must list the interface: `@QObject({ interfaces: [PluginInterface] })`. */
export interface PluginInterface {
  pages(): ToolBoxPage[];
  menuButtons(): MenuButton[];
  /** Called after the pages have read their settings. Unloading the plugin removes the services registered here. */
  registerServices(server: QSimulatorServer): void;
}

export const PluginInterface: QInterface<PluginInterface> = declareInterface('io.qt.emulator.PluginInterface');
