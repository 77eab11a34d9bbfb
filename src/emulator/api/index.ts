// The part of `qmeta/emulator` that plugins use.
export { QSettings, type SettingsOptions, type SettingsProblem } from '../../settings/settings.js';
export type { Icon } from './icon.js';
export { MenuButton } from './menu-button.js';
export { OptionsItem } from './options-item.js';
export { PluginInterface } from './plugin-interface.js';
export { plugin, type PluginOptions } from './plugin.js';
export { Property } from './property.js';
export { ToolBoxPage } from './tool-box-page.js';
