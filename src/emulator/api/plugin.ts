import { classDecorator } from '../../../decorators/shared/calls.js';
import type { ClassDecoratorFor } from '../../../decorators/shared/typing.js';
import { metaObjectOf } from '../../object/class-record.js';
import type { QObjectOptions } from '../../object/declare/declarations.js';
import { declareQObject } from '../../object/declare/declare-class.js';
import { isPublicSlot } from '../../remote/members.js';
import { declarationError } from '../../support/error.js';
import { checkOptions, NAME, TEXTS, type OptionRule } from '../../support/options.js';
import { defineHidden, member } from '../../support/values.js';
import type { Class } from '../../types/meta-type.js';
import type { Icon } from './icon.js';

export interface PluginOptions extends Omit<QObjectOptions, 'name'> {
  /** Names the plugin's service, script object and settings group, and prefixes its properties in the store. */
  name: string;
  /** The title of the plugin's page. Default: the name. */
  title?: string;
  icon?: Icon;
  /** Keywords by which the panel's search finds the page. */
  tags?: readonly string[];
  /** Slots without parameters that also get a quick-access button. */
  buttons?: readonly string[];
  /** A browser module that draws above its controls: a URL, or a path from the plugin's folder. */
  view?: string | URL;
  /** The version of the plugin's service. Default: `'1.0.0'`. */
  version?: string;
}

const OPTIONS = Symbol.for('qmeta.v2.plugin');

const PLUGIN_NAME = /^[A-Za-z_][\w-]*$/;
export const PLUGIN_NAME_RULE: OptionRule = [
  'letters, digits, _ and -, with no digit or - first',
  (value) => typeof value === 'string' && PLUGIN_NAME.test(value),
];

const FILE: OptionRule = ['a string or a URL', (value) => typeof value === 'string' || value instanceof URL];
const CHECKED_BY_QOBJECT: OptionRule = ['', () => true];

const RULES: Record<keyof PluginOptions, OptionRule> = {
  name: PLUGIN_NAME_RULE,
  title: NAME,
  icon: FILE,
  tags: TEXTS,
  buttons: TEXTS,
  view: FILE,
  version: ["a version such as '2.0.0'", (value) => typeof value === 'string' && /^\d+(\.\d+)*$/.test(value)],
  enums: CHECKED_BY_QOBJECT,
  flags: CHECKED_BY_QOBJECT,
  classInfo: CHECKED_BY_QOBJECT,
  interfaces: CHECKED_BY_QOBJECT,
};

function checkPluginOptions(given: unknown): PluginOptions {
  const options = checkOptions<Partial<PluginOptions>>(
    '@plugin',
    typeof given === 'string' ? { name: given } : given,
    RULES,
  );
  if (options.name === undefined) throw declarationError('@plugin', "needs a name. Write @plugin({ name: 'lamp' }).");
  return options as PluginOptions;
}

function markAsPlugin<C extends Class>(Class: C, options: PluginOptions): C {
  const metaObject = metaObjectOf(Class);
  for (const name of options.buttons ?? []) {
    if (metaObject.findMethods(name).some((method) => isPublicSlot(method) && method.data.required === 0)) continue;
    throw declarationError(
      metaObject.className(),
      `lists '${name}' as a button, but has no public slot of that name without parameters.`,
    );
  }
  defineHidden(Class.prototype as object, OPTIONS, options);
  return Class;
}

/** Makes a class a plugin: a page, store properties, a script object, a service and settings. Implies `@QObject`. */
export function plugin(nameOrOptions: string | PluginOptions): ClassDecoratorFor;
export function plugin(...call: unknown[]): unknown {
  return classDecorator(
    'plugin',
    (Class, given, members, standard) => {
      const options = checkPluginOptions(given);
      const { enums, flags, classInfo, interfaces } = options;
      return markAsPlugin(declareQObject(Class, { enums, flags, classInfo, interfaces }, members, standard), options);
    },
    call,
  );
}

/** The options of a `@plugin` class, or of its `@plugin` base class. */
export function pluginOptionsOf(Class: Class): PluginOptions | undefined {
  return member(Class.prototype as object, OPTIONS) as PluginOptions | undefined;
}
