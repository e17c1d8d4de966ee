import { lru } from "../../kernel/paging/policies/lru.ts";
import { Future } from "./future.ts";
import { checkFrames, checkSteps, MOST_COMPARED_REFERENCES, MOST_COMPARING, sum } from "./limits.ts";
import { LruSweep } from "./lru-sweep.ts";
import { Opt } from "./opt.ts";
import type { Plan, PolicyMaker, Replayed, Row } from "./plan.ts";
import { Simulation } from "./simulation.ts";
import { StepRecorder } from "./step-recorder.ts";
import type { Batch, Trace } from "./trace.ts";
import { WorkingSetMeter } from "./working-set.ts";

/** With fewer frame counts than this, separate simulations of LRU are quicker than its stack. */
const SWEEP_FROM = 3;

type Outcome = Pick<Row, "faults" | "writebacks" | "steps">;

/** One policy, at all the plan's frame counts. */
interface PolicyRun {
  readonly name: string;
  /** Each pass is given every batch of the trace. */
  readonly passes: readonly { run(batch: Batch): void }[];
  /** In the order of the plan's frames. */
  outcomes(): Outcome[];
}

/** Reads a trace once, for all the rows of a plan. `onProgress` is called often, and should be cheap. */
export async function replay(trace: Trace, plan: Plan, onProgress?: () => void): Promise<Replayed> {
  if (plan.steps) checkSteps(plan, 1);
  const runs = policyRunsFor(trace, plan);
  const meter = plan.workingSet === undefined ? undefined : new WorkingSetMeter(plan.workingSet);
  const passes = runs.flatMap((run) => run?.passes ?? []);
  const needsOpt = plan.policies.includes("opt");
  let future = needsOpt || plan.compareWithOpt ? new Future() : undefined;
  let references = 0;

  for await (const batch of trace.batches) {
    references += batch.length;
    if (plan.steps) checkSteps(plan, references);
    if (!needsOpt && isTooLongToCompare(references, trace.progress())) future = undefined;
    future?.add(batch);
    meter?.run(batch);
    for (const pass of passes) pass.run(batch);
    onProgress?.();
  }

  const optimal =
    future && (needsOpt || isWorthComparing(future, plan, passes.length))
      ? runOpt(future, plan.frames, plan.steps && needsOpt ? trace : undefined, onProgress)
      : [];
  const rows = runs.flatMap((run) =>
    (run?.outcomes() ?? optimal).map(
      ({ faults, writebacks, steps }, index): Row => ({
        policy: run?.name ?? "opt",
        frames: plan.frames[index],
        references,
        faults,
        writebacks,
        ...(plan.compareWithOpt && optimal.length > 0 && { optimal: optimal[index].faults }),
        ...(plan.steps && { steps }),
      }),
    ),
  );
  return { rows, references, ...(meter && { workingSet: meter.result() }) };
}

/** OPT has no such run, since it cannot start until the trace has ended. */
function policyRunsFor(trace: Trace, plan: Plan): (PolicyRun | undefined)[] {
  const maySweep = !plan.steps && plan.frames.length >= SWEEP_FROM;
  const sweeps = plan.policies.map((make) => make !== "opt" && maySweep && make().id === lru.id);
  let frameTotal =
    sum(plan.frames) * plan.policies.filter((make, at) => make !== "opt" && !sweeps[at]).length;
  checkFrames(frameTotal);
  const simulateLru = (frames: number): Simulation => {
    frameTotal += frames;
    checkFrames(frameTotal);
    return new Simulation(lru, frames, plan);
  };
  return plan.policies.map((make, at) => {
    if (make === "opt") return undefined;
    return sweeps[at] ? swept(new LruSweep(plan.frames, simulateLru), plan) : simulated(make, trace, plan);
  });
}

function simulated(make: PolicyMaker, trace: Trace, plan: Plan): PolicyRun {
  const passes = plan.frames.map((frames) => new Simulation(make(), frames, plan));
  const recorders = plan.steps ? passes.map((simulation) => new StepRecorder(simulation, trace)) : [];
  for (const [index, recorder] of recorders.entries()) passes[index].observer = recorder;
  return {
    name: passes[0].policy.name,
    passes,
    outcomes: (): Outcome[] =>
      passes.map(({ faults, writebacks }, index) => ({ faults, writebacks, steps: recorders[index]?.steps })),
  };
}

function swept(sweep: LruSweep, plan: Plan): PolicyRun {
  return { name: lru.name, passes: [sweep], outcomes: (): Outcome[] => plan.frames.map(sweep.counts()) };
}

/** A trace that is plainly heading far past the limit is given up at once, which saves recording its start. */
function isTooLongToCompare(references: number, progress = 1): boolean {
  return references > MOST_COMPARED_REFERENCES * Math.min(4 * (progress || 1), 1);
}

function isWorthComparing(future: Future, plan: Plan, passCount: number): boolean {
  const runs = plan.frames.filter((frames) => frames < future.pages.size).length;
  return runs <= passCount || runs * future.length <= MOST_COMPARING;
}

function runOpt(
  future: Future,
  counts: readonly number[],
  names?: Trace,
  onProgress?: () => void,
): Outcome[] {
  return counts.map((frames) => {
    if (frames >= future.pages.size && !names) return { faults: future.pages.size, writebacks: 0 };
    const { faults, writebacks, steps } = new Opt(future, frames, names);
    onProgress?.();
    return { faults, writebacks, steps };
  });
}
