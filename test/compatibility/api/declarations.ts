// Reads API Extractor's reports, and shortens them for a release's folder.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { readText } from '../releases.js';

/** The code in each report of a package, by the report's name, such as `qmeta-rpc`. */
export function readReports(packageFolder: string): Record<string, string> {
  const folder = join(packageFolder, 'api');
  const codeIn = (file: string) => /```ts\n(.*)```/s.exec(readText(join(folder, file)))[1];
  const files = readdirSync(folder).filter((file) => file.endsWith('.api.md'));
  return Object.fromEntries(files.map((file) => [file.replace('.api.md', ''), codeIn(file)]));
}

export const entryPointOf = (report: string) => report.replace('-', '/');

/** API Extractor numbers the names that clash, in an order that depends on the source's layout. */
const withoutSuffixes = (text: string) => text.replace(/(?<=[a-z])_\d+\b/g, '');

export class Declarations {
  readonly file: ts.SourceFile;
  readonly exports = new Map<string, ts.Symbol>();
  private readonly checker: ts.TypeChecker;

  constructor(code: string) {
    this.file = ts.createSourceFile('report.ts', code, ts.ScriptTarget.Latest, true);
    const options = { noLib: true, noResolve: true, types: [] };
    const host = { ...ts.createCompilerHost(options), getSourceFile: () => this.file };
    this.checker = ts.createProgram(['report.ts'], options, host).getTypeChecker();
    for (const symbol of this.checker.getExportsOfModule(this.checker.getSymbolAtLocation(this.file))) {
      const isAlias = symbol.flags & ts.SymbolFlags.Alias;
      this.exports.set(symbol.name, isAlias ? this.checker.getAliasedSymbol(symbol) : symbol);
    }
  }

  /** Nothing for a name that is global, such as `Promise`. */
  declarationsOf(name: ts.Node): ts.Declaration[] {
    return this.checker.getSymbolAtLocation(name)?.declarations ?? [];
  }

  /** Whether the name is declared here but not exported, so that no program can depend on its spelling. */
  isHelper(name: ts.Node): boolean {
    const [declaration] = this.declarationsOf(name);
    return declaration !== undefined && isTopLevel(declaration) && this.exportedName(declaration) === undefined;
  }

  publicName(name: ts.Node): string {
    return this.exportedName(this.declarationsOf(name)[0]) ?? withoutSuffixes(name.getText());
  }

  private exportedName(declaration: ts.Declaration): string | undefined {
    return [...this.exports].find(([, symbol]) => symbol.declarations.includes(declaration))?.[0];
  }
}

const statementOf = (node: ts.Node) => ts.findAncestor(node, ({ parent }) => ts.isSourceFile(parent));
const isTopLevel = (node: ts.Node) => ts.isVariableDeclaration(node) || ts.isSourceFile(node.parent);
const textOf = (statement: ts.Node) => statement.getText().replace(/^ *\/\/.*\n/gm, '');

/** Drops the comments, and imports what another entry point exports instead of repeating it. */
export function shorten(reports: Record<string, string>): Record<string, string> {
  const parsed = Object.entries(reports).map(([name, code]) => [name, new Declarations(code)] as const);
  const fingerprint = (declarations: ts.Node[]) =>
    withoutSuffixes(declarations.map((node) => textOf(statementOf(node)).replace(/^export /, '')).join());
  const exporters = new Map<string, string>();
  for (const [name, { exports }] of parsed)
    for (const { declarations } of exports.values()) exporters.set(fingerprint(declarations), entryPointOf(name));

  const shortenOne = (report: Declarations) => {
    const kept = new Set<ts.Node>();
    const imports = new Set<string>();
    const keep = (statement: ts.Node) => kept.has(statement) || (kept.add(statement), visit(statement));
    const visit = (node: ts.Node) => {
      ts.forEachChild(node, visit);
      if (!ts.isIdentifier(node) || !report.isHelper(node)) return;
      const declarations = report.declarationsOf(node);
      const exporter = exporters.get(fingerprint(declarations));
      if (exporter === undefined) declarations.map(statementOf).forEach(keep);
      else imports.add(`import { ${node.text} } from '${exporter}';`);
    };
    const { statements } = report.file;
    for (const { declarations } of report.exports.values()) declarations.map(statementOf).forEach(keep);
    const isKept = (node: ts.Node) => kept.has(node) || ts.isImportDeclaration(node) || ts.isExportDeclaration(node);
    return [...[...imports].sort(), ...statements.filter(isKept).map(textOf), ''].join('\n');
  };
  return Object.fromEntries(parsed.map(([name, report]) => [name, shortenOne(report)]));
}
