// Properties live behind accessors, which neither `console.log` nor `JSON.stringify` would show by itself.
import { messageOf } from '../../support/error.js';
import { jsonValue } from '../../support/json.js';
import { defineHidden, INSPECT, member, setEntry } from '../../support/values.js';
import { findRecord } from '../class-record.js';
import { Signal } from '../signals/signal.js';

type View = Record<string, unknown>;

/** Copies the properties, then the other fields. An empty `objectName` and signals would only be noise. */
function fillView(view: View, object: object, read: (name: string) => unknown): View {
  const { metaObject } = findRecord(object)!;
  for (const name of new Set([...metaObject.propertyNames(), ...Object.keys(object)])) {
    const value = read(name);
    if (!(value instanceof Signal) && !(name === 'objectName' && value === '')) setEntry(view, name, value);
  }
  return view;
}

/** Objects that refer to each other are detected as a cycle only if each is shown as the same view every time. */
function cachedView(views: WeakMap<object, View>, object: object, view: View): View {
  const last = views.get(object);
  const keys = Object.keys(view);
  const isCurrent = last !== undefined && keys.length === Object.keys(last).length;
  if (isCurrent && keys.every((key) => Object.is(view[key], last[key]))) return last;
  views.set(object, view);
  return view;
}

const jsonViews = new WeakMap<object, View>();
const inspectViews = new WeakMap<object, View>();

function toJSON(this: object): View {
  const view = fillView({}, this, (name) => jsonValue(member(this, name)));
  return cachedView(jsonViews, this, view);
}

function inspect(this: object): object {
  if (Object.hasOwn(this, 'constructor')) return this; // the prototype itself
  // Node takes the name that it prints from a constructor that the value is an instance of.
  const Named = Object.defineProperty(class {}, 'name', { value: this.constructor.name });
  const view = fillView(new Named() as View, this, (name) => {
    try {
      return member(this, name);
    } catch (error) {
      return `<throws: ${messageOf(error)}>`;
    }
  });
  return cachedView(inspectViews, this, view);
}

/** Adds `toJSON` and Node's inspect hook, unless the class or a base class defines its own. */
export function installPresentation(prototype: object): void {
  if (!('toJSON' in prototype)) defineHidden(prototype, 'toJSON', toJSON);
  if (!(INSPECT in prototype)) defineHidden(prototype, INSPECT, inspect);
}
