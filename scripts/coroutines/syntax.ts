// The questions that the lowering asks of a syntax tree.
import type { AnyNode, Expression, Identifier, Pattern, ReturnStatement, YieldExpression } from "acorn";
import { full } from "acorn-walk";

/** The nodes of some types that lie in `root`, in the order of the source. */
export function nodesIn<Type extends AnyNode["type"]>(
  root: AnyNode,
  ...types: Type[]
): Extract<AnyNode, { type: Type }>[] {
  const found: Extract<AnyNode, { type: Type }>[] = [];
  full(root, (node) => {
    if (types.includes(node.type as Type)) found.push(node as Extract<AnyNode, { type: Type }>);
  });
  return found.sort((one, other) => one.start - other.start);
}

export function yieldsIn(node: AnyNode | null | undefined): YieldExpression[] {
  return node ? nodesIn(node, "YieldExpression") : [];
}

/** The variables that a parameter or a declaration introduces. */
export function namesIn(pattern: Pattern | null): Identifier[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern];
    case "ObjectPattern":
      return pattern.properties.flatMap((each) => namesIn(each.type === "Property" ? each.value : each));
    case "ArrayPattern":
      return pattern.elements.flatMap(namesIn);
    case "AssignmentPattern":
      return namesIn(pattern.left);
    case "RestElement":
      return namesIn(pattern.argument);
    default:
      return [];
  }
}

/** The `yield` that is always the first thing that `node` does, if there is one. */
export function leadingYield(node: AnyNode | null | undefined): YieldExpression | undefined {
  switch (node?.type) {
    case "YieldExpression":
      return node;
    case "ExpressionStatement":
      return leadingYield(node.expression);
    case "AssignmentExpression":
      return node.operator === "=" && node.left.type === "Identifier" ? leadingYield(node.right) : undefined;
    case "ReturnStatement":
    case "UnaryExpression":
      return leadingYield(node.argument);
    case "BinaryExpression":
    case "LogicalExpression":
      return leadingYield(node.left);
    default:
      return undefined;
  }
}

/** Whether a statement is `return yield* call`. Nothing of its function is left to do after that. */
export function isTailCall(node: AnyNode): node is ReturnStatement & { argument: { argument: Expression } } {
  return (
    node.type === "ReturnStatement" && node.argument?.type === "YieldExpression" && node.argument.delegate
  );
}

/** The names that a generator may use after a pause. */
export function namesAfterPause(generator: AnyNode): Set<string> {
  const tailCalls = nodesIn(generator, "ReturnStatement").filter(isTailCall);
  const first = yieldsIn(generator).find((node) => !tailCalls.some(({ argument }) => argument === node));
  if (!first) return new Set();
  // What is written before a yield runs after it in two cases: in a loop, and in a pattern that takes its value apart.
  const around = nodesIn(generator, "ForStatement", "WhileStatement", "VariableDeclarator")
    .filter((node) => node.type !== "VariableDeclarator" || node.id.type !== "Identifier")
    .find(({ start, end }) => start < first.start && end >= first.end);
  const later = nodesIn(generator, "Identifier").filter(({ start }) => start >= (around?.start ?? first.end));
  return new Set(later.map(({ name }) => name));
}
