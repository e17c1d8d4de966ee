// Turns statements into WebAssembly. JavaScript's labelled statements are just its blocks and loops.
import { type Assembler, Op } from "./assembler.ts";
import type { Expressions } from "./expressions.ts";
import { binary, type Parser } from "./syntax.ts";

const ASSIGNMENT = /^[-+&|]?=$/;

export class Statements {
  /** The most variables that have been in scope at once. */
  mostLocals = 0;
  private readonly names: string[] = [];

  constructor(
    private readonly parser: Parser,
    private readonly out: Assembler,
    private readonly expressions: Expressions,
  ) {}

  declare(name: string): void {
    if (this.expressions.locals.has(name)) throw new Error(`the variable ${name} would hide another`);
    this.expressions.locals.set(name, this.names.length);
    this.mostLocals = Math.max(this.mostLocals, this.names.push(name));
  }

  /** Everything up to a closing brace. */
  block(): void {
    const outer = this.names.length;
    while (!this.parser.accept("}")) this.statement();
    while (this.names.length > outer) this.expressions.locals.delete(this.names.pop() as string);
  }

  private statement(): void {
    const { parser } = this;
    if (parser.accept("{")) this.block();
    else if (parser.accept("if")) this.conditional();
    else if (parser.accept("switch")) this.jumpTable();
    else if (parser.peek(1) === ":") this.labelled();
    else {
      this.simple();
      parser.expect(";");
    }
  }

  private simple(): void {
    const { parser, out, expressions } = this;
    if (parser.accept("const") || parser.accept("let")) {
      do {
        this.declare(parser.peek() as string);
        this.action();
      } while (parser.accept(","));
    } else if (parser.accept("break") || parser.accept("continue")) out.branch(Op.br, parser.next());
    else if (parser.accept("return")) {
      expressions.value(parser.expression());
      out.op(Op.return);
    } else this.action();
  }

  /** An assignment or a call. */
  private action(): void {
    const { parser, expressions } = this;
    const first = parser.expression();
    if (ASSIGNMENT.test(parser.peek() as string)) {
      const [operator] = parser.next();
      const value = parser.expression();
      expressions.assign(first, operator === "=" ? value : binary(operator, first, value));
    } else {
      expressions.value(first);
      this.out.op(Op.drop);
    }
  }

  private conditional(): void {
    const { parser, out } = this;
    const [whole, then] = [Symbol(), Symbol()];
    out.open(Op.block, whole);
    out.open(Op.block, then);
    parser.expect("(");
    this.expressions.branch(parser.expression(), false, then);
    parser.expect(")");
    this.statement();
    const hasElse = parser.accept("else");
    if (hasElse) out.branch(Op.br, whole);
    out.close();
    if (hasElse) this.statement();
    out.close();
  }

  /** The label of a loop is only for `continue`, and any other only for `break`. The only loop is `for (;;)`. */
  private labelled(): void {
    const { parser, out } = this;
    const label = parser.next();
    parser.expect(":");
    const isLoop = parser.accept("for");
    if (isLoop) for (const token of "(;;)") parser.expect(token);
    out.open(isLoop ? Op.loop : Op.block, label);
    this.statement();
    if (isLoop) out.branch(Op.br, label);
    out.close();
  }

  /** The cases are 0, 1 and so on, and each is one `break` with a label. */
  private jumpTable(): void {
    const { parser } = this;
    parser.expect("(");
    this.expressions.value(parser.expression());
    for (const token of "){") parser.expect(token);
    const labels: string[] = [];
    while (!parser.accept("}")) {
      for (const token of ["case", `${labels.length}`, ":", "break"]) parser.expect(token);
      labels.push(parser.next());
      parser.expect(";");
    }
    this.out.branchByIndex(labels);
  }
}
