// Finds a file's imports with TypeScript's parser alone, which is far quicker than a type-checked program.
import { createRequire } from 'node:module';
import { posix } from 'node:path';
import { aliases } from '../entry-points.js';

// `import` would first scan all 9 MB of the package for its named exports.
const ts = createRequire(import.meta.url)('typescript');

/** The module that a node names, if any, and whether the compiler erases the reference. */
function referenceIn(node) {
  if (ts.isImportDeclaration(node)) return [node.moduleSpecifier, node.importClause?.isTypeOnly === true];
  if (ts.isExportDeclaration(node)) return [node.moduleSpecifier, node.isTypeOnly];
  if (ts.isImportEqualsDeclaration(node)) return [node.moduleReference.expression, node.isTypeOnly];
  if (ts.isImportTypeNode(node)) return [node.argument.literal, true];
  if (ts.isModuleDeclaration(node)) return [node.name, true];
  if (ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword)
    return [node.arguments[0], false];
  return [];
}

/** The path from the repository's root, or undefined for another package. An unknown `qmeta/…` stays as it is. */
function resolve(specifier, importer) {
  if (/^qmeta(\/|$)/.test(specifier)) return aliases[specifier] ?? specifier;
  if (!specifier.startsWith('.')) return undefined;
  return posix.join(posix.dirname(importer), specifier).replace(/\.([cm]?)js$/, '.$1ts');
}

/** The imports, re-exports and `import()`s of qmeta's own files, as `{ target, line, isTypeOnly }`. */
export function importsOf(file, text) {
  const options = { languageVersion: ts.ScriptTarget.Latest, jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
  const source = ts.createSourceFile(file, text, options);
  const imports = [];
  function visit(node) {
    const [specifier, isTypeOnly] = referenceIn(node);
    const target = specifier && ts.isStringLiteralLike(specifier) && resolve(specifier.text, file);
    if (target)
      imports.push({ target, line: source.getLineAndCharacterOfPosition(specifier.end).line + 1, isTypeOnly });
    ts.forEachChild(node, visit);
  }
  visit(source);
  return imports;
}
