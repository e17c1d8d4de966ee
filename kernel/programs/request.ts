// A TypeScript process asks for a call by yielding a Request, and is resumed with the result. JavaScript
// would let a forgotten `yield*` skip the call in silence, so every Request is checked to have started.
import type { Blocking } from "../include/types.ts";
import type { Call } from "./system.ts";

/** Sent to a waiting process in place of a result, to ask for its backtrace. */
export const WHERE = Symbol("where");

/** A stack trace costs far more than a call, so only this many calls note where they were made. */
const TRACED_CALLS = 20_000;
const STACK_DEPTH = 50;

export class MissingYield extends Error {
  override name = "MissingYield";
}

export class Request<Result> implements Call<Result> {
  started = false;

  constructor(
    readonly name: string,
    readonly perform: () => Blocking<Result>,
    private readonly origin: Error | undefined,
  ) {}

  *[Symbol.iterator](): Generator<unknown, Result, unknown> {
    this.started = true;
    let reply = yield this;
    while (reply === WHERE) reply = yield stackTraceHere();
    return reply as Result;
  }

  /** Catches a call that is used as a value without its `yield*`, as in `sys.getmem(8) + 4`. */
  [Symbol.toPrimitive](): never {
    throw this.neverRan();
  }

  neverRan(): MissingYield {
    const error = new MissingYield(
      `sys.${this.name}(...) never ran: a call only happens when it is written \`yield* sys.${this.name}(...)\``,
    );
    if (this.origin?.stack) error.stack = this.origin.stack.replace(/^.*/, `${error.name}: ${error.message}`);
    return error;
  }
}

/** Makes Requests, and sees that each is started before the next is made. */
export class Requests {
  private made = 0;
  private last: Request<unknown> | undefined;

  /** `perform` should not be a new `function*` each time: V8 makes a prototype for each, which is slow. */
  make<Result>(name: string, perform: () => Blocking<Result>): Request<Result> {
    this.checkNoneSkipped();
    const request = new Request(name, perform, this.made++ < TRACED_CALLS ? stackTraceHere() : undefined);
    this.last = request;
    return request;
  }

  checkNoneSkipped(): void {
    if (this.last?.started === false) throw this.last.neverRan();
  }
}

/** Returns an error that is never thrown, for the sake of its stack. */
function stackTraceHere(): Error {
  const depth = Error.stackTraceLimit;
  Error.stackTraceLimit = STACK_DEPTH;
  const error = new Error();
  Error.stackTraceLimit = depth;
  return error;
}

export function isGenerator(value: unknown): value is Generator<unknown, unknown, unknown> {
  return Object.prototype.toString.call(value) === "[object Generator]";
}
