import type { Step } from "./plan.ts";
import type { Observer, Simulation } from "./simulation.ts";
import type { Trace } from "./trace.ts";

/** Records a simulation's frames after each reference, for `--steps`. */
export class StepRecorder implements Observer {
  readonly steps: Step[] = [];
  /** Faults whose references are still to come, by frame: an instruction may have several before its first. */
  private readonly faults = new Map<number, Pick<Step, "victim" | "writebacks">>();
  private victim: string | null = null;
  private written = 0;

  constructor(
    private readonly simulation: Simulation,
    private readonly trace: Trace,
  ) {}

  evicting(frame: number): void {
    this.victim = this.pageIn(frame);
  }

  loaded(frame: number): void {
    this.faults.set(frame, { victim: this.victim, writebacks: this.newWritebacks() });
  }

  referenced(frame: number, isWrite: boolean): void {
    const { policy, frames } = this.simulation;
    const fault = this.faults.get(frame);
    this.faults.delete(frame);
    this.steps.push({
      page: this.pageIn(frame),
      write: isWrite,
      fault: fault !== undefined,
      victim: fault?.victim ?? null,
      writebacks: (fault?.writebacks ?? 0) + this.newWritebacks(),
      hand: policy.hasHand ? frames.hand : null,
      frames: Array.from({ length: frames.count }, (_, shown) => this.picture(shown)),
    });
  }

  private picture(frame: number): Step["frames"][number] {
    const { policy, frames } = this.simulation;
    if (!frames.isMapped(frame)) return null;
    const bits = String(policy.annotate?.(frames, frame) ?? "");
    return { page: this.pageIn(frame), dirty: frames.isDirty(frame), bits };
  }

  private newWritebacks(): number {
    const before = this.written;
    this.written = this.simulation.writebacks;
    return this.written - before;
  }

  private pageIn(frame: number): string {
    const { low, high } = this.simulation.frames.pages;
    return this.trace.nameOf(low[frame], high[frame]);
  }
}
