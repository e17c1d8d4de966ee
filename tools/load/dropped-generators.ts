// Calling a generator function runs none of it, and nothing at run time shows that the call was made.
// So a call such as `helper(sys)`, which lacks its `yield*`, has to be found by reading the code.
import type { AnyNode } from "acorn";
import { OPTIONAL_CALL_NAMES, SYSTEM_CALL_NAMES } from "../../kernel/include/abi.ts";

interface DroppedGenerator {
  readonly name: string;
  /** Both count from 1. */
  readonly line: number;
  readonly column: number;
}

const KERNEL_CALLS = [
  ...SYSTEM_CALL_NAMES,
  ...OPTIONAL_CALL_NAMES,
  "freestk",
  "disable",
  "restore",
  "load",
  "store",
  "loadString",
  "storeString",
];

/** A call, and the nodes around it, innermost first. */
type Call = readonly [call: AnyNode, ...around: AnyNode[]];

/** The calls of helpers, which are generator functions that make kernel calls, whose generators never run. */
export async function droppedGenerators(code: string): Promise<DroppedGenerator[]> {
  // A C program never needs the parser, so it is loaded here and not at start-up.
  const [{ parse }, { fullAncestor }] = await Promise.all([import("acorn"), import("acorn-walk")]);
  // Scopes and types are not followed: a name counts only if nothing but a generator is ever given it.
  const generators = new Map<AnyNode, string>();
  const otherNames = new Set<string | undefined>();
  const delegations: [within: AnyNode | undefined, to: string | undefined][] = [];
  const calls: Call[] = [];

  fullAncestor(parse(code, { ecmaVersion: "latest", locations: true }), (node, _, ancestors) => {
    const around = ancestors.slice(0, -1).reverse();
    const declared = declarationOf(node);
    if (declared?.value && "generator" in declared.value && declared.value.generator)
      generators.set(declared.value, declared.name);
    else otherNames.add(declared?.name);
    if ("params" in node) for (const parameter of node.params) otherNames.add(nameOf(parameter));
    if (node.type === "CallExpression") calls.push([node, ...around]);
    if (node.type === "YieldExpression" && node.delegate)
      delegations.push([around.find((outer) => "params" in outer), nameOf(node.argument)]);
  });

  const helpers = new Set<string | undefined>();
  for (let known = -1; known !== helpers.size; ) {
    known = helpers.size;
    for (const [within, to] of delegations) {
      const name = within && generators.get(within);
      if (name && !otherNames.has(name) && (helpers.has(to) || KERNEL_CALLS.includes(to ?? "")))
        helpers.add(name);
    }
  }
  const delegated = new Set(delegations.map(([, to]) => to));
  return calls
    .filter((call) => helpers.has(nameOf(call[0])) && isDropped(call, delegated))
    .map(([call]) => ({
      name: nameOf(call) ?? "",
      line: call.loc?.start.line ?? 0,
      column: (call.loc?.start.column ?? 0) + 1,
    }));
}

/** A generator that is returned, passed on or put in a list may yet be run, and so is let be. */
function isDropped([call, parent, outer]: Call, delegated: ReadonlySet<string | undefined>): boolean {
  if (
    call.type === "CallExpression" &&
    call.callee.type === "MemberExpression" &&
    isBuiltInMethod(nameOf(call) ?? "")
  )
    return false;
  if (parent.type === "VariableDeclarator") return !delegated.has(nameOf(parent.id));
  if (parent.type === "ArrowFunctionExpression")
    return outer.type === "CallExpression" && nameOf(outer) === "forEach";
  return ["ExpressionStatement", "IfStatement", "BinaryExpression", "UnaryExpression"].includes(parent.type);
}

/** With a helper called `push`, there is no telling which `list.push(...)` means. */
function isBuiltInMethod(name: string): boolean {
  return [Array.prototype, Map.prototype, Set.prototype, String.prototype, console, Math].some(
    (builtIn) => name in builtIn,
  );
}

function declarationOf(node: AnyNode): { name: string; value: AnyNode | null | undefined } | undefined {
  if (node.type === "FunctionDeclaration") return { name: node.id?.name ?? "", value: node };
  if (node.type === "VariableDeclarator") return { name: nameOf(node.id) ?? "", value: node.init };
  return node.type === "MethodDefinition" || node.type === "Property"
    ? { name: nameOf(node.key) ?? "", value: node.value }
    : undefined;
}

/** The last name in `a`, `a.b` or `a.b(...)`. */
function nameOf(node: AnyNode | null | undefined): string | undefined {
  if (node?.type === "CallExpression") return nameOf(node.callee);
  if (node?.type === "MemberExpression") return nameOf(node.property);
  return node?.type === "Identifier" ? node.name : undefined;
}
