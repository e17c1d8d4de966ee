// Translated code is written once, as JavaScript on 32-bit integers. For the busiest code that is then turned into
// WebAssembly, which is quick from its first call. V8 takes tenths of a second to optimise the same as JavaScript.
import { Assembler } from "./assembler.ts";
import { Expressions, type Scope } from "./expressions.ts";
import { type Compiled, host, type Memory, type Table } from "./host.ts";
import { Statements } from "./statements.ts";
import { Parser } from "./syntax.ts";

/** A function of one integer. Its body ends with a `return`. */
export interface FunctionSource {
  readonly name: string;
  readonly parameter: string;
  readonly body: string;
}

/** V8 shares the code of equal sources, and shared code cannot take one machine's arrays as constants. */
let serial = 0;

export class Compiler {
  /** What WebAssembly calls in JavaScript, by source. Each is made once, so that V8 optimises it once. */
  private readonly callbacks = new Map<string, unknown>();

  constructor(private readonly scope: Scope) {}

  toJavaScript({ name, parameter, body }: FunctionSource): Compiled {
    // V8 takes the arrays' addresses and lengths as constants only if they are read before the first loop.
    const names = Object.keys(this.scope);
    return new Function(
      "scope",
      `"use strict"; // ${serial++}
const ${names.map((each) => `outer_${each} = scope.${each}`)};
return (function ${name}(${parameter}) {
const ${names.map((each) => `${each} = outer_${each}`)};
${body}
});`,
    )(this.scope);
  }

  /** The scope's arrays must lie in `memory`. The code may call the functions in `table` as `table[index](x)`. */
  toWebAssembly({ name, parameter, body }: FunctionSource, memory: Memory, table?: Table): Compiled {
    const out = new Assembler();
    const expressions = new Expressions(out, this.scope);
    const statements = new Statements(new Parser(`${body} }`), out, expressions);
    statements.declare(parameter);
    statements.block();
    const { imports } = expressions;
    const bytes = out.module(name, statements.mostLocals - 1, {
      arities: [...imports.values()],
      hasTable: table !== undefined,
    });
    const callbacks = [...imports.keys()].map((source) => this.callback(source));
    return new host.Instance(new host.Module(bytes), { host: { ...callbacks, memory, table } }).exports[name];
  }

  private callback(source: string): unknown {
    if (!this.callbacks.has(source)) {
      const make = new Function(...Object.keys(this.scope), `return ${source}; // ${serial++}`);
      this.callbacks.set(source, make(...Object.values(this.scope)));
    }
    return this.callbacks.get(source);
  }
}
