import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import ts from 'typescript';

const OTHER_CLASSES = 20;
const built = new URL('../.built/', import.meta.url);

/** An app has many classes, and they make the library's shared call sites polymorphic. */
const otherClass = (n) => `
@QObject('Other${n}') class Other${n} {
  @property(t.int) accessor number${n} = 0;
  @property(t.string) accessor text${n} = '';
  @signal(t.int) readonly fired${n} = new Signal();
}
for (let one = new Other${n}(), i = 0; i < 2000; i++) {
  if (i === 0) for (const name of ['number${n}Changed', 'text${n}Changed', 'fired${n}']) connect(one, name, () => ${n});
  if (i === 0) observe(one, 'number${n}').subscribe(() => ${n});
  one.number${n}++;
  one.text${n} = String(i);
  one.fired${n}.emit(i);
}`;

export function compileClasses() {
  const source = [
    readFileSync(new URL('classes.ts', import.meta.url), 'utf8'),
    "import { connect, observe } from 'qmeta';",
    ...Array.from({ length: OTHER_CLASSES }, (_, n) => otherClass(n)),
  ].join('\n');
  const styles = { legacy: source, standard: source, fields: source.replaceAll(' accessor ', ' ') };
  mkdirSync(built, { recursive: true });
  for (const [style, text] of Object.entries(styles)) {
    const compilerOptions = { target: 'es2022', module: 'esnext', experimentalDecorators: style !== 'standard' };
    writeFileSync(new URL(`${style}.js`, built), ts.transpileModule(text, { compilerOptions }).outputText);
  }
}
