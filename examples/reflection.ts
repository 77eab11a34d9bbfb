// Describes any QObject from its meta-object alone, as a form generator would.
import { metaObjectOf } from 'qmeta';
import { Battery } from './first-screen/battery.js';

const battery = new Battery();
const meta = metaObjectOf(battery);

for (let i = meta.propertyOffset(); i < meta.propertyCount(); i++) {
  const property = meta.property(i);
  const range = property.maximum() === undefined ? '' : ` (${property.minimum()} to ${property.maximum()})`;
  console.log(`${property.typeName()} ${property.name()} = ${property.read(battery)}${property.unit() ?? ''}${range}`);
}

for (let i = meta.methodOffset(); i < meta.methodCount(); i++) {
  console.log(`${meta.method(i).typeName()} ${meta.method(i).methodSignature()}`);
}
