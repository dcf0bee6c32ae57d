/**
 * Finds the lambdas that can be blocks of another procedure: those that are only called, and always return to the same
 * place. That is a question of dominance in the graph of calls and continuations (Fluet and Weeks, 2001).
 */
import { dominators, reversePostorder } from '../../algorithms/graph.js';
import { entryOf } from '../../algorithms/maps.js';
import {
  accepts,
  type Atom,
  type Body,
  type Expression,
  type Lambda,
  type Let,
  type Variable,
} from '../../core/core.js';

/** The code of one lambda, or of the main program, without that of the lambdas inside it. */
export class Region {
  /** The variables that it mentions, and the lambdas that it makes. */
  readonly mentions = new Set<Variable>();
  readonly made: Lambda[] = [];
  readonly callers: Region[] = [];
  escapes = false;
  /** The region of the procedure that it is a part of. */
  home: Region = this;

  constructor(readonly lambda?: Lambda) {}
}

/** The place after a `let`, or the end of the program, where a call returns. */
interface Continuation {
  readonly region: Region;
}

type Node = Region | Continuation;

/**
 * What is live across a call is live throughout the blocks that replace it, so a chain of calls made into one procedure
 * takes quadratic time to compile. After this many, a call stays a call.
 */
const DEEPEST = 24;

export interface Regions {
  readonly main: Region;
  /** Those of the lambdas that the program can reach, by their variables. Each comes after any that it is a part of. */
  readonly lambdas: ReadonlyMap<Atom, Region>;
  /** Also those that it only calls wrongly, or not at all. */
  readonly declared: ReadonlyMap<Atom, Lambda>;
  readonly owners: ReadonlyMap<Variable, Region>;
  readonly boxes: ReadonlySet<Variable>;
}

export function findRegions(root: Body, mayBeBlock: (lambda: Lambda) => boolean): Regions {
  const main = new Region();
  const declared = new Map<Atom, Lambda>();
  const lambdas = new Map<Atom, Region>();
  const owners = new Map<Variable, Region>();
  const boxes = new Set<Variable>();
  const callees = new Map<Node, Region[]>();
  const continuations: Continuation[] = [];

  function scan(body: Body, region: Region, returnsTo: () => Node): void {
    for (const binding of body.bindings) {
      if (binding.kind === 'let') {
        scanLet(binding, region);
        continue;
      }
      for (const lambda of binding.lambdas) {
        declared.set(lambda.variable, lambda);
        owners.set(lambda.variable, region);
        region.made.push(lambda);
      }
    }
    scanExpression(body.tail, region, returnsTo);
  }

  function continuationIn(region: Region): () => Node {
    let made: Continuation | undefined;
    return () => (made ??= continuations[continuations.push({ region }) - 1]);
  }

  function scanLet({ results, value }: Let, region: Region): void {
    for (const result of results) owners.set(result, region);
    if (value.kind === 'primitive' && value.name === 'box' && results.length > 0) boxes.add(results[0]);
    scanExpression(value, region, continuationIn(region));
  }

  function scanExpression(expression: Expression, region: Region, returnsTo: () => Node): void {
    expression.operands.forEach((operand: Atom, index) => {
      if (operand.kind !== 'variable') return;
      const lambda = declared.get(operand);
      const isCall = lambda && expression.kind === 'call' && index === 0;
      if (isCall && !accepts(lambda, expression.operands.length - 1)) return;
      region.mentions.add(operand);
      if (!lambda) return;
      const callee = entryOf(lambdas, operand, () => new Region(lambda));
      if (!isCall) return void (callee.escapes = true);
      callee.callers.push(region);
      entryOf(callees, returnsTo(), () => []).push(callee);
    });
    if (expression.kind !== 'if') return;
    scan(expression.onTrue, region, returnsTo);
    scan(expression.onFalse, region, returnsTo);
  }

  scan(root, main, continuationIn(main));
  for (const region of lambdas.values()) {
    const { parameters, rest, body } = region.lambda!;
    for (const parameter of rest ? [...parameters, rest] : parameters) owners.set(parameter, region);
    scan(body, region, () => region);
  }

  const regions = [...lambdas.values()];
  const procedures = regions.filter((region) => region.escapes || !mayBeBlock(region.lambda!));
  const returnPointsBeside = (roots: readonly Region[]): Map<Region, Node> =>
    returnPoints(main, (node) => (node === main ? [...continuations, ...roots] : (callees.get(node) ?? [])));
  let points = returnPointsBeside(procedures);
  const tooDeep = nestedTooDeeply(regions, points);
  if (tooDeep.length > 0) points = returnPointsBeside([...procedures, ...tooDeep]);
  for (const region of regions) {
    const point = points.get(region);
    if (point) region.home = regionAround(point).home;
  }
  return { main, lambdas, declared, owners, boxes };
}

const regionAround = (node: Node): Region => (node instanceof Region ? node : node.region);

/** For each region that can be a block, the continuation that it returns to or the region that it returns from. */
function returnPoints(root: Node, edges: (node: Node) => readonly Node[]): Map<Region, Node> {
  const order = reversePostorder(root, edges);
  const positions = new Map(order.map((node, position) => [node, position]));
  const predecessors = order.map((): number[] => []);
  order.forEach((node, position) => edges(node).forEach((next) => predecessors[positions.get(next)!].push(position)));
  const points = new Map<Region, Node>();
  dominators(predecessors).forEach((parent, position) => {
    const node = order[position];
    if (node instanceof Region && parent > 0) points.set(node, order[parent]);
  });
  return points;
}

function nestedTooDeeply(regions: readonly Region[], points: ReadonlyMap<Region, Node>): Region[] {
  const depths = new Map<Region, number>();
  return regions.filter((region) => {
    const point = points.get(region);
    if (!point) return false;
    const isTailCalled = point instanceof Region;
    const depth = (depths.get(regionAround(point)) ?? 0) + (isTailCalled ? 0 : 1);
    if (depth > DEEPEST && !isTailCalled && !region.lambda!.synthetic) return true;
    depths.set(region, depth);
    return false;
  });
}
