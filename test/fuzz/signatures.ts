// Reads the public API from the shipped declarations, so that the fuzzer covers whatever is exported.
import { join } from 'node:path';
import ts from 'typescript';
import { projectRoot } from '../support/child';

export const ENTRY_POINTS = { libsvn: 'dist', 'libsvn/hooks': 'dist/hooks', 'libsvn/notify': 'dist/notify' };

/** Interfaces whose instances the library hands to callbacks. */
const HANDED_OUT = /^(Reporter|Commit\w*Editor)$/;
const BUILT_IN = /^(URL|Date|RegExp|Buffer|Uint8Array|AbortSignal|Writable|WritableStream|Duplex|Readable)$/;

/** What a type accepts, as plain data. */
export type Shape = { type: string; [detail: string]: unknown };

export interface Callable {
  entry: string;
  /** The class or interface, if it is a member. */
  owner?: string;
  name: string;
  kind: 'function' | 'constructor' | 'static' | 'method' | 'getter';
  /** Each overload's parameters. */
  overloads: { name: string; optional: boolean; shape: Shape }[][];
  returns?: string;
}

export function readCallables(): Callable[] {
  const files = Object.values(ENTRY_POINTS).map((folder) => join(projectRoot, folder, 'index.d.ts'));
  const options = {
    strict: true,
    types: ['node'],
    typeRoots: [join(projectRoot, 'node_modules/@types')],
    skipLibCheck: true,
  };
  const program = ts.createProgram(files, { ...options, target: ts.ScriptTarget.ESNext, module: ts.ModuleKind.Node16 });
  const checker = program.getTypeChecker();
  const nameOf = (type: ts.Type) => (checker.getAwaitedType(type) ?? type).getSymbol()?.name;
  const member = (symbol: ts.Symbol, optional: boolean, depth: number) => ({
    name: symbol.name,
    optional,
    shape: shapeOf(checker.getTypeOfSymbol(symbol), depth),
  });

  function shapeOf(type: ts.Type, depth = 0): Shape {
    const name = type.getSymbol()?.name ?? '';
    if (type.isUnion()) {
      const defined = type.types.filter((choice) => !(choice.flags & ts.TypeFlags.Undefined));
      return { type: 'union', of: defined.map((choice) => shapeOf(choice, depth)) };
    }
    if (type.isLiteral()) return { type: 'literal', value: type.value };
    if (type.flags & (ts.TypeFlags.BooleanLiteral | ts.TypeFlags.Null))
      return { type: 'literal', value: JSON.parse(checker.typeToString(type)) };
    if (type.flags & ts.TypeFlags.String) return { type: 'string' };
    if (type.flags & ts.TypeFlags.Number) return { type: 'number' };
    if (depth > 4 || !(type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection))) return { type: 'unknown' };
    if (BUILT_IN.test(name) || Number(type.getSymbol()?.flags) & ts.SymbolFlags.Class)
      return { type: 'instance', name };
    const [item] = 'target' in type ? checker.getTypeArguments(type as ts.TypeReference) : [];
    if (/^(Readonly)?Array$|Iterable$/.test(name))
      return { type: name.startsWith('Async') ? 'stream' : 'array', of: shapeOf(item, depth + 1) };
    if (checker.isTupleType(type))
      return {
        type: 'tuple',
        of: checker.getTypeArguments(type as ts.TypeReference).map((part) => shapeOf(part, depth + 1)),
      };
    const [call] = type.getCallSignatures();
    if (call) {
      const result = call.getReturnType();
      const receives = call.parameters.map((parameter) => nameOf(checker.getTypeOfSymbol(parameter)));
      return { type: 'function', receives, returns: shapeOf(checker.getAwaitedType(result) ?? result, depth + 1) };
    }
    const values = type.getStringIndexType();
    if (values) return { type: 'record', of: shapeOf(values, depth + 1) };
    const members = type
      .getProperties()
      .map((property) => member(property, Boolean(property.flags & ts.SymbolFlags.Optional), depth + 1));
    return { type: 'object', name, members };
  }

  function describe(signatures: readonly ts.Signature[]) {
    const overloads = signatures.map(({ parameters }) =>
      parameters.map((parameter) =>
        member(parameter, checker.isOptionalParameter(parameter.valueDeclaration as ts.ParameterDeclaration), 0),
      ),
    );
    return { overloads, returns: signatures[0] && nameOf(signatures[0].getReturnType()) };
  }

  function* membersOf(type: ts.Type, kind: 'static' | 'method') {
    for (const property of type.getProperties()) {
      const signatures = checker.getTypeOfSymbol(property).getCallSignatures();
      const name = property.name.replace(/^__@(\w+)@.*/, 'Symbol.$1');
      const isOurs = property.declarations?.some(
        (declaration) => !declaration.getSourceFile().fileName.includes('node_modules/'),
      );
      if (property.flags & ts.SymbolFlags.Accessor) yield { name, kind: 'getter' as const, overloads: [[]] };
      else if (isOurs && signatures.length > 0) yield { name, kind, ...describe(signatures) };
    }
  }

  const seen = new Set<ts.Symbol>();
  return Object.keys(ENTRY_POINTS).flatMap((entry, i) =>
    checker
      .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(files[i]) as ts.SourceFile) as ts.Symbol)
      .flatMap((alias): Callable[] => {
        const symbol = alias.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(alias) : alias;
        // Such as Authz, which two entry points export.
        if (seen.has(symbol)) return [];
        seen.add(symbol);
        const { name } = alias;
        const value = checker.getTypeOfSymbol(symbol);
        const isClass = symbol.flags & ts.SymbolFlags.Class;
        if (!isClass && !HANDED_OUT.test(name)) {
          const signatures = symbol.flags & ts.SymbolFlags.Value ? value.getCallSignatures() : [];
          return signatures.length > 0 ? [{ entry, name, kind: 'function', ...describe(signatures) }] : [];
        }
        const members = [
          ...membersOf(checker.getDeclaredTypeOfSymbol(symbol), 'method'),
          ...(isClass ? membersOf(value, 'static') : []),
        ];
        const construct: Callable[] = isClass
          ? [{ entry, name, kind: 'constructor', ...describe(value.getConstructSignatures()) }]
          : [];
        return [...construct, ...members.map((found) => ({ entry, owner: name, ...found }))];
      }),
  );
}
