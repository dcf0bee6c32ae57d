import type { CstChildrenDictionary, CstNode } from 'chevrotain';

/**
 * Calls the method that is named after a node's rule. Chevrotain's own base class does the same, but comes from a
 * parser, which would then have to be built whenever a command starts. Subclasses implement the generated interface.
 */
export abstract class CstVisitor<Result> {
  visit({ name, children }: CstNode): Result {
    const method: (children: CstChildrenDictionary) => Result = Reflect.get(this, name) as never;
    return method.call(this, children);
  }
}

/** What a rule of alternatives matched. Nothing, for a malformed form that the parser skipped. */
export function chosenNode(children: Partial<CstChildrenDictionary>): CstNode | undefined {
  for (const label in children) {
    const child = children[label]?.[0];
    if (child && 'children' in child) return child;
  }
  return undefined;
}
