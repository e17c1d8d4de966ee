// What the built kernel has in place of generator objects. lower.ts says why.

/** A blocking function in its direct form: it runs at once, and returns its result or a Paused. */
type Direct = (...args: unknown[]) => unknown;

/** What is left of a function after its yield number `at`, which gave `value`. It returns as a Direct does. */
type Rest = (at: number, value: unknown, variables: unknown) => unknown;

/** A call that has given up the CPU. */
export class Paused {
  constructor(
    /** The call that this one is waiting for, unless it yielded itself. */
    private inner: Paused | undefined,
    private readonly rest: Rest,
    private readonly at: number,
    private readonly variables: unknown,
  ) {}

  resume(): unknown {
    const value = this.inner?.resume();
    if (!(value instanceof Paused)) return this.rest(this.at, value, this.variables);
    this.inner = value;
    return this;
  }

  /** A generator that meets it in a `yield*` passes its pause on. */
  [Symbol.iterator](): Call {
    return new Call(() => this, []);
  }
}

/** A call that has been made but not started. To a caller that is still a generator, it looks like one. */
export class Call {
  private paused: Paused | undefined = undefined;
  private started = false;

  constructor(
    private readonly direct: Direct,
    private readonly args: unknown[],
  ) {}

  /** Returns as a Direct does. Whoever is given a Paused here must see the call to its end. */
  step(): unknown {
    const { started, paused } = this;
    this.started = true;
    this.paused = undefined;
    return started ? paused?.resume() : this.direct(...this.args);
  }

  next(): IteratorResult<undefined, unknown> {
    const value = this.step();
    if (!(value instanceof Paused)) return { done: true, value };
    this.paused = value;
    return { done: false, value: undefined };
  }

  [Symbol.iterator](): this {
    return this;
  }
}

type Operand = Paused | Call | Iterator<unknown>;

/** Runs the operand of a `yield*`, which may be a generator that was left as it is, as a Direct would. */
export function delegate(call: Operand): unknown {
  if (call instanceof Paused) return call;
  if (call instanceof Call) return call.step();
  const { done, value } = call.next();
  return done ? value : new Paused(undefined, resumeGenerator, 0, call);
}

function resumeGenerator(_at: number, _value: unknown, generator: unknown): unknown {
  return delegate(generator as Operand);
}

type BlockingFunction = ((...args: unknown[]) => Operand) & { direct?: Direct };

/** The direct form of any function that a `yield*` calls. */
export function directOf(callee: BlockingFunction): Direct {
  return callee.direct ?? delegating(callee);
}

function delegating(callee: BlockingFunction): Direct {
  return (...args): unknown => delegate(callee(...args));
}
