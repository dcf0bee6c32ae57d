/**
 * Bundles `for…of` and destructuring over arrays as plain indexing. Until V8 has optimised a function, both go through
 * the iterator protocol at several times the cost, and a build is over before it has optimised much.
 *
 *     for (const [x, y] of pairs) …   →   for (let a = pairs, i = 0; i < a.length; i++) { const { 0: x, 1: y } = a[i]; … }
 */
import type { Plugin } from 'esbuild';
import ts from 'typescript';

const { factory } = ts;

export function indexArrays(roots: readonly string[]): Plugin {
  const rewritten = indexerFor(roots);
  return {
    name: 'index-arrays',
    setup(bundler) {
      bundler.onLoad({ filter: /\.ts$/ }, ({ path }) => ({ contents: rewritten(path), loader: 'ts' }));
    },
  };
}

/** Gives the new text of any file that `roots` lead to. */
export function indexerFor(roots: readonly string[]): (path: string) => string | undefined {
  const program = ts.createProgram(roots, {
    strict: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.NodeNext,
    lib: ['lib.es2023.d.ts'],
    types: [],
  });
  return (path) => {
    const file = program.getSourceFile(path);
    return file && withIndexing(file, program.getTypeChecker());
  };
}

function withIndexing(file: ts.SourceFile, checker: ts.TypeChecker): string {
  const isArray = (node: ts.Node): boolean => {
    const type = checker.getTypeAtLocation(node);
    return (type.isUnion() ? type.types : [type]).every(
      (each) => checker.isArrayType(each) || checker.isTupleType(each),
    );
  };
  const visit = (original: ts.Node): ts.Node | ts.Node[] => {
    const separate = ts.isVariableDeclaration(original) && oneByOne(original);
    if (separate) return separate.map((each) => ts.visitEachChild(each, visit, undefined));
    const node = ts.visitEachChild(original, visit, undefined);
    if (ts.isForOfStatement(node) && ts.isForOfStatement(original) && isArray(original.expression))
      return counted(node);
    return ts.isArrayBindingPattern(node) && isArray(original) ? byPosition(node) : node;
  };
  return ts.createPrinter().printFile(ts.visitEachChild(file, visit, undefined));
}

function declare(name: ts.BindingName, value: ts.Expression): ts.VariableDeclaration {
  return factory.createVariableDeclaration(name, undefined, undefined, value);
}

/** Like the iterator, it looks at the length on every pass, so a worklist may grow. */
function counted(loop: ts.ForOfStatement): ts.Statement {
  const { initializer, expression, statement, awaitModifier } = loop;
  if (awaitModifier || !ts.isVariableDeclarationList(initializer)) return loop;
  const [array, index] = [factory.createUniqueName('array'), factory.createUniqueName('index')];
  const item = declare(initializer.declarations[0].name, factory.createElementAccessExpression(array, index));
  return factory.createForStatement(
    factory.createVariableDeclarationList(
      [declare(array, expression), declare(index, factory.createNumericLiteral(0))],
      ts.NodeFlags.Let,
    ),
    factory.createLessThan(index, factory.createPropertyAccessExpression(array, 'length')),
    factory.createPostfixIncrement(index),
    factory.createBlock([
      factory.createVariableStatement(undefined, factory.updateVariableDeclarationList(initializer, [item])),
      statement,
    ]),
  );
}

/** `const [a, b] = [x, y]` needs no array at all. */
function oneByOne({ name, initializer }: ts.VariableDeclaration): ts.VariableDeclaration[] | undefined {
  if (!ts.isArrayBindingPattern(name) || !initializer || !ts.isArrayLiteralExpression(initializer)) return undefined;
  const values = initializer.elements;
  const names = name.elements.flatMap((each) =>
    ts.isBindingElement(each) && !each.dotDotDotToken && !each.initializer && ts.isIdentifier(each.name)
      ? each.name
      : [],
  );
  const isPlain =
    names.length === name.elements.length && names.length === values.length && !values.some(ts.isSpreadElement);
  return isPlain ? names.map((each, at) => declare(each, values[at])) : undefined;
}

function byPosition(pattern: ts.ArrayBindingPattern): ts.BindingPattern {
  if (pattern.elements.some((element) => ts.isBindingElement(element) && element.dotDotDotToken)) return pattern;
  return factory.createObjectBindingPattern(
    pattern.elements.flatMap((element, position) =>
      ts.isBindingElement(element)
        ? factory.createBindingElement(
            undefined,
            factory.createNumericLiteral(position),
            element.name,
            element.initializer,
          )
        : [],
    ),
  );
}
