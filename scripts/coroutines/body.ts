// Rewrites a generator's body so that it returns a Paused where it yielded, and can be entered again there.
//
// The yields are numbered from 1, and `$at` is the one to go on from, or 0 when the code is simply running.
// On the way back to a yield, every statement before it is skipped and every test takes the way that leads to it.
import type { AnyNode, FunctionDeclaration, Identifier, VariableDeclaration, YieldExpression } from "acorn";
import { isTailCall, leadingYield, namesIn, nodesIn, yieldsIn } from "./syntax.ts";

/** The generator has a shape that is not handled here, so it stays a generator. */
export class Unsupported extends Error {}

/** Refuses what would not survive the function's being left at a pause, and entered again under another name. */
function checkSupported(generator: FunctionDeclaration): void {
  const has = (...types: AnyNode["type"][]): boolean =>
    nodesIn(generator, ...types).some((node) => node !== generator);
  // A closure would keep the variables as they were before a pause.
  if (has("ArrowFunctionExpression", "FunctionExpression", "FunctionDeclaration"))
    throw new Unsupported("it has a function in it");
  if (has("ClassDeclaration", "ClassExpression", "ThisExpression"))
    throw new Unsupported("it has a class, or uses this");
  if (nodesIn(generator, "VariableDeclaration").some(({ kind }) => kind !== "let" && kind !== "const"))
    throw new Unsupported("it declares a variable without let or const");
  if (nodesIn(generator, "Identifier").some(({ name }) => name === "arguments" || name.includes("$")))
    throw new Unsupported("it uses arguments, or a name with a $, as ours have");
  if (yieldsIn(generator).some(({ delegate, argument }) => argument && !delegate))
    throw new Unsupported("it yields a value");
}

/** Where `text` has this, the caller puts an object with the variables that must outlive a pause. */
export const VARIABLES = "$variablesToKeep";

export class Body {
  readonly text: string;
  /** The variables that are declared before some yield. `text` assigns to them, and does not declare them. */
  readonly locals: string[] = [];
  private readonly yields: YieldExpression[];

  /** Text that is entered only at the top never assigns to `$at`. */
  constructor(
    private readonly source: string,
    private readonly generator: FunctionDeclaration,
    private readonly entry: "top" | "yield",
  ) {
    checkSupported(generator);
    this.yields = yieldsIn(generator.body);
    this.text = this.statement(generator.body);
  }

  private statement(node: AnyNode): string {
    if (yieldsIn(node).length === 0) return this.plain(node);
    switch (node.type) {
      case "BlockStatement":
        return `{\n${this.block(node.body, node)}\n}`;
      case "IfStatement": {
        const [before, test] = this.withoutYield(node.test);
        const choice = `$at === 0 ? (${test}) : ${this.reaches(node.consequent)}`;
        const otherwise = node.alternate ? ` else ${this.statement(node.alternate)}` : "";
        return `{ ${before} if (${choice}) { ${this.statement(node.consequent)} }${otherwise} }`;
      }
      case "WhileStatement":
        return `while ($at !== 0 || (${this.plain(node.test)})) ${this.statement(node.body)}`;
      case "ForStatement": {
        const { init, test, update, body } = node;
        const written = this.plain(init);
        const start =
          init?.type === "VariableDeclaration" ? this.hoisted(init, node) : written && `(${written});`;
        const head = `; $at !== 0 || (${this.plain(test) || "true"}); ${this.plain(update)}`;
        return `{ if ($at === 0) { ${start} } for (${head}) ${this.statement(body)} }`;
      }
      default:
        if (isTailCall(node)) return `return ${this.direct(node.argument.argument)};`;
        return `{ ${this.withoutYield(node).join(" ")} }`;
    }
  }

  private block(statements: readonly AnyNode[], scope: AnyNode): string {
    const last = statements.findLastIndex((node) => yieldsIn(node).length > 0);
    const lines = statements.map((node, index) => {
      if (index > last) return this.plain(node);
      const text = node.type === "VariableDeclaration" ? this.hoisted(node, scope) : this.statement(node);
      return index === last ? text : `if (${this.reaches(node)}) { ${text} }`;
    });
    return lines.join("\n");
  }

  /** A test that holds unless the yield to go on from comes after `node`. */
  private reaches(node: AnyNode): string {
    const last = yieldsIn(node).at(-1);
    return last ? `$at <= ${this.numberOf(last)}` : "$at === 0";
  }

  /** Turns a declaration into assignments, to variables of the whole function. */
  private hoisted(declaration: VariableDeclaration, scope: AnyNode): string {
    if (declaration.declarations.length > 1 && yieldsIn(declaration).length > 0)
      throw new Unsupported("it yields in a list of declarations");
    const assignments = declaration.declarations.map(({ id, init }) => {
      for (const variable of namesIn(id)) this.addLocal(variable, scope);
      const [before, value] = init ? this.withoutYield(init) : ["", "undefined"];
      return `${before} (${this.plain(id)} = (${value}));`;
    });
    return assignments.join(" ");
  }

  private addLocal({ name }: Identifier, scope: AnyNode): void {
    const isOutside = (use: Identifier): boolean =>
      use.name === name && (use.start < scope.start || use.end > scope.end);
    if (nodesIn(this.generator, "Identifier").some(isOutside))
      throw new Unsupported(`it has two variables named ${name}`);
    this.locals.push(name);
  }

  /** Takes the yield out of `node`: returns the statements that do it, and what is left to do with its value. */
  private withoutYield(node: AnyNode): [string, string] {
    const first = leadingYield(node);
    if (!first || yieldsIn(node).length > 1) return ["", this.plain(node)];
    const at = this.numberOf(first);
    const pause = (inner: string): string =>
      `return new $Paused(${inner}, ${this.generator.id.name}$rest, ${at}, ${VARIABLES});`;
    const wait = first.argument
      ? `if (($value = ${this.direct(first.argument)}) instanceof $Paused) ${pause("$value")}`
      : pause("undefined");
    const { source } = this;
    return [
      this.entry === "top" ? wait : `if ($at === 0) { ${wait} } else if ($at === ${at}) $at = 0;`,
      `${source.slice(node.start, first.start)} $value ${source.slice(first.end, node.end)}`,
    ];
  }

  /** Runs the operand of a `yield*`. A method is called as it was written, so that it keeps its `this`. */
  private direct(call: AnyNode): string {
    if (call.type !== "CallExpression" || call.callee.type !== "Identifier")
      return `$delegate(${this.argument(call)})`;
    return `$directOf(${call.callee.name})(${call.arguments.map((each) => this.argument(each))})`;
  }

  /** A node's text leaves out the brackets around it, and without them `(a, b)` would be two arguments. */
  private argument(node: AnyNode): string {
    return node.type === "SequenceExpression" ? `(${this.plain(node)})` : this.plain(node);
  }

  /** The text of a part that must not yield. */
  private plain(node: AnyNode | null | undefined): string {
    if (yieldsIn(node).length > 0) throw new Unsupported(`it yields in the middle of a ${node?.type}`);
    return node ? this.source.slice(node.start, node.end) : "";
  }

  private numberOf(node: YieldExpression): number {
    return this.yields.indexOf(node) + 1;
  }
}
