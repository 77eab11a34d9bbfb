import { metaObjectOf, observe } from 'qmeta';
import { reasonOf, stateOf } from 'qmeta/rpc';
import { named } from './classes.js';
import { server } from './transcript.js';

export const publish = (name: string, make) =>
  server(`publish ${name}`, (s) => s.server.publish(name, (s[name] = named(name, make(s)))));

export const close = server('close the server', (s) => s.server.close());

export const times = (count: number, item) => Array.from({ length: count }, (_, i) => item(i));

/** Notes each later change of a replica, each emit of the given signals, and its state. */
export function watch(see, label: string, replica, ...signals: string[]): void {
  observe(replica).subscribe(({ name, value }) => see(`${label}.${name}`, value));
  for (const name of signals) replica[name].connect((...args) => see(`${label}.${name} emitted`, ...args));
  stateOf(replica).subscribe((state) => see(`${label} is`, state, ...(state === 'valid' ? [] : [reasonOf(replica)])));
}

export function valuesOf(object) {
  const meta = metaObjectOf(object);
  const names = times(meta.propertyCount(), (i) => meta.property(i).name());
  return Object.fromEntries(names.map((name) => [name, object[name]]));
}

export function reflect(see, object): void {
  const meta = metaObjectOf(object);
  see('class', meta.className(), meta.superClass()?.className(), meta.interfaces());
  for (const info of times(meta.classInfoCount(), (i) => meta.classInfo(i))) see('info', info.name(), info.value());
  for (const p of times(meta.propertyCount(), (i) => meta.property(i))) {
    const hints = [p.minimum(), p.maximum(), p.step(), p.unit(), p.label()].filter((hint) => hint !== undefined);
    see('property', p.name(), p.typeName(), p.isWritable(), p.isConstant(), ...hints);
  }
  for (const m of times(meta.methodCount(), (i) => meta.method(i)))
    see('method', m.methodSignature(), m.methodType(), m.typeName(), m.parameterNames(), m.tag(), m.revision());
  for (const e of times(meta.enumeratorCount(), (i) => meta.enumerator(i)))
    see('enum', e.name(), e.isFlag(), Object.fromEntries(times(e.keyCount(), (i) => [e.key(i), e.value(i)])));
}
