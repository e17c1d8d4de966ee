// Builds the `sys` object of TypeScript programs from the system-call table.

import { type Argument, type NamedCall, narrow, type Parameter, resultOf } from "../calls/system-call.ts";
import { encoded } from "../console/bytes.ts";
import type { Kernel } from "../core/kernel.ts";
import { NULL, OK } from "../include/constants.ts";
import type { Blocking } from "../include/types.ts";
import { roundmb } from "../memory/free-list.ts";
import { stackBottom } from "../memory/getstk.ts";
import { endCall, startCall } from "./invoke.ts";
import { Requests } from "./request.ts";
import { generatorFrom, Script } from "./script.ts";
import { checkHasRun, expect, ListArguments } from "./script-arguments.ts";
import { instructions } from "./script-instructions.ts";
import type { Call, Process, Program, System } from "./system.ts";

const C_ONLY = ["userret", "stacktrace", "__xinu_peek"];

/** The TypeScript side of one kernel. All its processes share one `sys`. */
export class Scripts {
  readonly sys: System;
  private readonly requests = new Requests();

  /** `fallbacks` are the methods that `sys` has for calls which are not in this kernel's table. */
  constructor(
    private readonly kernel: Kernel,
    fallbacks: Readonly<Record<string, () => never>>,
  ) {
    const methods = kernel.profile.calls
      .filter(({ name }) => !C_ONLY.includes(name))
      .map((call) => [
        call.name,
        (...args: unknown[]): Call<number> =>
          this.systemCall(call.scripted ? { ...call.scripted, name: call.name } : call, args),
      ]);
    const freestk = (stack: number, nbytes: number): Call<number> =>
      this.sys.freemem(stackBottom(stack, nbytes), roundmb(nbytes));
    this.sys = {
      ...fallbacks,
      ...Object.fromEntries(methods),
      freestk,
      ...instructions(kernel, this.requests),
    } as System;
  }

  /** A thread that runs `body(sys, ...args)`, for `create` or `boot`. */
  thread(body: Program<never>, args: readonly unknown[] = [], finish?: () => Blocking<unknown>): Script {
    return new Script(this.kernel, this.requests, () => body(this.sys, ...(args as never)), finish);
  }

  /** The kernel's way to call `body(sys, ...args)` in place of one of its own calls. */
  routine(name: string, body: Program<never>): (args: readonly number[]) => Blocking<number> {
    return (args): Blocking<number> => this.thread(body, args).runWithin(name);
  }

  private systemCall(call: NamedCall, given: readonly unknown[]): Call<number> {
    const { kernel } = this;
    const { name } = call;
    const variadic = call.parameters.some((kind) => kind === "words" || kind === "...");
    const fixed = call.parameters.length - Number(variadic);
    if (given.length < fixed || (given.length > fixed && !variadic))
      throw new TypeError(
        `${name} takes ${fixed} ${fixed === 1 ? "argument" : "arguments"}, not ${given.length}`,
      );
    for (const value of given.slice(fixed)) checkHasRun(value);

    const args = call.parameters.map((kind, index) =>
      this.argument(name, kind, given[index], given.slice(fixed)),
    );
    return this.requests.make(name, () => perform(kernel, call, args));
  }

  private argument(name: string, kind: Parameter, value: unknown, rest: readonly unknown[]): Argument {
    if (kind === "...") return new ListArguments(this.kernel, rest);
    // The function is handed the values themselves. Those that are numbers go on the stack too, as in C.
    if (kind === "words") return rest.map((word) => (typeof word === "number" ? word : NULL));
    if (kind === "entry") return this.thread(expect(name, "function", value), rest);
    if (kind === "routine") return this.routine(name, returningOk(expect(name, "function", value)));
    if (kind === "string" || kind === "name") return encoded(expect(name, "string", value));
    return narrow(kind, expect(name, "number", value));
  }
}

/** The kernel has no use for the result of a function that it is handed, so that need not return one. */
function returningOk(body: Program<never>): Program<number[]> {
  return function* (sys, ...args): Process<number> {
    yield* generatorFrom(body(sys, ...(args as never)));
    return OK;
  };
}

function* perform(kernel: Kernel, call: NamedCall, args: Argument[]): Blocking<number> {
  const result = yield* resultOf(startCall(kernel, call, args));
  return endCall(kernel, call, result);
}
