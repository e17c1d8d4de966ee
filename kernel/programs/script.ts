import { halt } from "../core/halt.ts";
import type { Kernel, Thread } from "../core/kernel.ts";
import { checkStepLimit } from "../core/step-limit.ts";
import { SCRIPT_STEPS } from "../include/costs.ts";
import type { Blocking } from "../include/types.ts";
import { takeInterrupts } from "../process/interrupts.ts";
import { exit } from "../process/kill.ts";
import { getpid } from "../process/proctab.ts";
import { isGenerator, MissingYield, Request, type Requests, WHERE } from "./request.ts";

/** A process that runs a TypeScript generator. It can be preempted at each of its calls. */
export class Script implements Thread {
  readonly continuation = this.run();
  private body: Generator<unknown, unknown, unknown> | undefined;
  private inCall = false;
  private result: unknown;

  /** `start` calls the process's function. When that returns, the process goes on with `finish`. */
  constructor(
    private readonly kernel: Kernel,
    private readonly requests: Requests,
    private readonly start: () => unknown,
    private readonly finish: (kernel: Kernel) => Blocking<unknown> = exit,
  ) {}

  where(): Error | undefined {
    return this.inCall ? (this.body?.next(WHERE).value as Error) : undefined;
  }

  /** Runs the function as a call within the current process, and not as a process of its own. */
  *runWithin(name: string): Blocking<number> {
    const { kernel } = this;
    const pid = getpid(kernel);
    const caller = kernel.threads[pid] as Thread;
    kernel.threads[pid] = { continuation: caller.continuation, where: (): Error | undefined => this.where() };
    yield* this.run(function* (): Blocking<void> {});
    kernel.threads[pid] = caller;
    if (Number.isInteger(this.result)) return (this.result as number) | 0;
    halt(kernel, "panic", {
      kind: "exception",
      message: `your ${name} returned ${String(this.result)}, and must return an integer`,
    });
  }

  private *run(finish?: () => Blocking<void>): Blocking<void> {
    const { kernel } = this;
    const { machine } = kernel;
    for (let request = this.next(undefined); request; ) {
      machine.work(SCRIPT_STEPS);
      checkStepLimit(kernel);
      while (machine.interrupting && machine.cpu.interruptsEnabled) yield* takeInterrupts(kernel);
      request = this.next(yield* request.perform());
    }
    yield* (finish ?? this.finish)(kernel);
  }

  /** Runs the program's own code as far as its next call. Returns nothing if it has ended. */
  private next(result: unknown): Request<unknown> | undefined {
    this.inCall = false;
    try {
      this.body ??= generatorFrom(this.start());
      const { done, value } = this.body.next(result);
      this.requests.checkNoneSkipped();
      this.result = value;
      if (done && !isGenerator(value)) return undefined;
      if (!(value instanceof Request)) throw this.strayValue(value, done === true);
      this.inCall = true;
      return value;
    } catch (thrown) {
      const error = thrown instanceof Error ? thrown : new Error(String(thrown));
      if (error instanceof MissingYield)
        halt(this.kernel, "panic", { kind: "missing-yield", message: error.message, error });
      halt(this.kernel, "panic", { kind: "exception", message: `the program threw ${String(error)}`, error });
    }
  }

  private strayValue(value: unknown, returned: boolean): MissingYield {
    if (returned)
      return new MissingYield("the process returned a generator that never ran: write `return yield* ...`");
    const hint = isGenerator(value)
      ? "write `yield*` before a call of a helper, not `yield`"
      : "to give up the CPU, write `yield* sys.yield()`";
    return new MissingYield(`a plain \`yield\` does nothing in a process: ${hint}`);
  }
}

export function generatorFrom(started: unknown): Generator<unknown, unknown, unknown> {
  if (isGenerator(started)) return started;
  throw new MissingYield(
    "a process must be a generator function: declare it with `function*`, and without `async`",
  );
}
