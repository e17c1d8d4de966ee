// Reads the expressions of translated code. They are JavaScript, but only on 32-bit integers.

export type Expression =
  | { readonly kind: "number"; readonly value: number }
  /** `true`, `false` or a string. */
  | { readonly kind: "literal"; readonly text: string }
  /** A name may have dots in it. */
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "element"; readonly name: string; readonly index: Expression }
  | { readonly kind: "call"; readonly callee: Expression; readonly args: readonly Expression[] }
  | { readonly kind: "not"; readonly operand: Expression }
  | Binary
  | { readonly kind: "choice"; readonly test: Expression; readonly yes: Expression; readonly no: Expression };

export interface Binary {
  readonly kind: "binary";
  readonly operator: string;
  readonly left: Expression;
  readonly right: Expression;
}

const TOKEN = /[\w.]+|"[^"]*"|[=!]==|>>>|<<|>>|&&|\|\||[-+&|<>]=|\S/g;

/** From the loosest to the tightest. */
const OPERATORS = ["||", "&&", "|", "^", "&", "=== !==", "< <= > >=", "<< >> >>>", "+ -", "/"];
const PRECEDENCE = new Map(
  OPERATORS.flatMap((level, rank) => level.split(" ").map((operator) => [operator, rank + 1] as const)),
);

export function number(value: number): Expression {
  return { kind: "number", value };
}

export function binary(operator: string, left: Expression, right: Expression): Expression {
  return { kind: "binary", operator, left, right };
}

export class Parser {
  private readonly tokens: readonly string[];
  private at = 0;

  constructor(source: string) {
    this.tokens = source.match(TOKEN) ?? [];
  }

  peek(ahead = 0): string | undefined {
    return this.tokens[this.at + ahead];
  }

  next(): string {
    return this.tokens[this.at++];
  }

  /** Takes the next token if it is this one. */
  accept(token: string): boolean {
    if (this.tokens[this.at] !== token) return false;
    this.at++;
    return true;
  }

  expect(token: string): void {
    if (!this.accept(token))
      throw new Error(
        `expected ${token} after ${this.tokens.slice(Math.max(this.at - 12, 0), this.at).join(" ")}`,
      );
  }

  expression(): Expression {
    const test = this.operation(0);
    if (!this.accept("?")) return test;
    const yes = this.expression();
    this.expect(":");
    return { kind: "choice", test, yes, no: this.expression() };
  }

  /** An expression whose operators all bind more tightly than `floor`. */
  private operation(floor: number): Expression {
    let left = this.operand();
    for (;;) {
      const rank = PRECEDENCE.get(this.tokens[this.at]) ?? 0;
      if (rank <= floor) return left;
      left = binary(this.next(), left, this.operation(rank));
    }
  }

  private operand(): Expression {
    const token = this.next();
    if (token[0] >= "0" && token[0] <= "9") return number(Number(token) | 0);
    switch (token) {
      case "(":
        return this.closedBy(")");
      case "!":
        return { kind: "not", operand: this.operand() };
      case "~":
        return binary("^", this.operand(), number(-1));
      case "-": {
        const operand = this.operand();
        return operand.kind === "number" ? number(-operand.value | 0) : binary("-", number(0), operand);
      }
    }
    if (token === "true" || token === "false" || token[0] === '"') return { kind: "literal", text: token };
    const place: Expression = this.accept("[")
      ? { kind: "element", name: token, index: this.closedBy("]") }
      : { kind: "name", name: token };
    if (!this.accept("(")) return place;
    const args: Expression[] = [];
    while (!this.accept(")")) {
      if (args.length > 0) this.expect(",");
      args.push(this.expression());
    }
    return { kind: "call", callee: place, args };
  }

  private closedBy(bracket: string): Expression {
    const inner = this.expression();
    this.expect(bracket);
    return inner;
  }
}
