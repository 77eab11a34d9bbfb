// What the emulator publishes for its panel and for scripts. Browsers load this file.
import type { PeerInfo } from '../remote/connection.js';

export const HOST_SERVICE = 'emulator.host';

/** Where a page's custom view finds the panel's copies of the modules that it may import. */
export const VIEW_MODULES_KEY = 'qmeta.v2.viewModules';
export const VIEW_MODULES = ['qmeta', 'qmeta/rpc', 'rxjs', 'lit'] as const;

export interface ControlModel {
  /** Unique on its page: the member, with a number if an earlier row has the same member. */
  readonly key: string;
  readonly label: string;
  readonly tags: readonly string[];
  /** An index into the page's `objectsOf`. */
  readonly target: number;
  /** A property's name, or a slot's signature. */
  readonly member: string;
}

export interface PageModel {
  /** Changes each time the page's plugin is loaded, or its controls change. */
  readonly id: number;
  readonly plugin: string;
  readonly name: string;
  readonly title: string;
  /** A `data:` URL, or empty. */
  readonly icon: string;
  readonly tags: readonly string[];
  readonly hasView: boolean;
  /** Empty if the page has no script interface. Otherwise, the script interface is the first item of `objectsOf`. */
  readonly scriptName: string;
  readonly controls: readonly ControlModel[];
}

/** What is saved about a page, and shared by every open panel. */
export interface PageState {
  readonly id: number;
  readonly isOpen: boolean;
  /** The `key` of each control that has a plot. */
  readonly plotted: readonly string[];
}

export interface ButtonModel {
  readonly id: number;
  readonly text: string;
  readonly toolTip: string;
  readonly icon: string;
}

/** Something that went wrong in a plugin or in the settings file. */
export interface Problem {
  /** The plugin's name; empty if the problem is not from a plugin, or its source is unknown. */
  readonly plugin: string;
  readonly message: string;
  /** Empty if it is not known. */
  readonly file: string;
  /** From 1; 0 if it is not known. */
  readonly line: number;
  /** How often it has happened. */
  readonly count: number;
}

export interface ClientModel {
  readonly service: string;
  readonly version: string;
  readonly address: string;
  /** Each value as short text. */
  readonly peerInfo: PeerInfo;
}

/**
 * The `emulator.host` object. Its properties are plain data, and objects are fetched page by page, so that an object
 * that cannot be sent fails only its own page.
 */
export interface HostModel {
  readonly pages: readonly PageModel[];
  readonly states: readonly PageState[];
  readonly buttons: readonly ButtonModel[];
  readonly problems: readonly Problem[];
  readonly clients: readonly ClientModel[];

  objectsOf(page: number): object[];
  /** The page's custom view, as the text of a JavaScript module. */
  viewOf(page: number): string;
  setOpen(page: number, isOpen: boolean): void;
  setPlotted(page: number, control: string, isPlotted: boolean): void;
  click(button: number): void;
  clearProblems(): void;
  /** The object that holds a property of the store, and the property's name on that object. */
  find(name: string): { object: object; member: string };
  /** A barrier: its reply arrives after all earlier requests have been handled. */
  ping(): void;
}
