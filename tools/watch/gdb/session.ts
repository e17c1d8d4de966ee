// A session of gdb with a run. A stop is a call that does not return until gdb lets the machine go on, so
// the kernel cannot tell that there was one.

import type { Finding } from "../../findings/finding.ts";
import { renderFinding } from "../../findings/render.ts";
import { processesWithCode } from "../../state/threads.ts";
import { Activities } from "../activities.ts";
import type { WatchedRun } from "../watched-run.ts";
import { Commands } from "./commands.ts";
import { Execution, Signal, type Stop } from "./execution.ts";
import type { Link } from "./link.ts";
import { hexByte, hexText, Packets } from "./packets.ts";

const STEPS_BETWEEN_POLLS = 10_000;

/** By the kind of a finding. Every other kind is a misuse of memory. */
const SIGNALS: Readonly<Record<string, Signal>> = {
  "divide-error": Signal.Arithmetic,
  "unknown-opcode": Signal.IllegalInstruction,
  "bad-trap": Signal.IllegalInstruction,
  "step-limit": Signal.CpuLimit,
  "output-limit": Signal.Abort,
  "out-of-swap": Signal.Abort,
  "out-of-page-tables": Signal.Abort,
  panic: Signal.Abort,
  deadlock: Signal.Abort,
};

export class Session {
  private readonly packets: Packets;
  private readonly execution: Execution;
  private readonly commands: Commands;
  /** Until the first stop, gdb has not asked for anything. */
  private state: "starting" | "attached" | "over" = "starting";
  private nextPoll = 0;

  constructor(
    private readonly run: WatchedRun,
    private readonly link: Link,
    private readonly say: (line: string) => void,
  ) {
    const { target } = run;
    this.packets = new Packets(link);
    this.execution = new Execution(target);
    this.commands = new Commands(target, this.execution, new Activities(target), this.here(Signal.Trap));
    target.machine.cpu.beforeStep = (first): boolean => this.beforeStep(first);
  }

  /** Stops at an error, in the process at fault. A leak is found when there is no process left to see. */
  found(finding: Finding): void {
    if (this.state === "over" || finding.severity !== "error" || finding.kind === "leak") return;
    const processes = processesWithCode(this.run.target);
    const pid = processes.includes(finding.pid) ? finding.pid : processes.at(0);
    if (pid === undefined) return;
    if (this.state === "attached")
      for (const line of renderFinding(finding, false).trimEnd().split("\n"))
        this.packets.send(`O${hexText(`${line}\n`)}`);
    const signal = SIGNALS[finding.kind] ?? Signal.Segmentation;
    this.stop({ pid: this.execution.blame(pid), signal, midway: true });
  }

  /** Tells gdb the command's exit status. */
  exited(status: number): void {
    if (this.state === "attached") this.packets.send(`W${hexByte(status)}`);
    this.end();
  }

  private beforeStep(afterKernel: boolean): boolean {
    if (this.state === "starting") this.stop(this.here(Signal.Trap));
    else if (this.run.target.machine.steps >= this.nextPoll) this.poll();
    while (this.state === "attached") {
      const stop = this.execution.due(afterKernel);
      if (!stop) return this.execution.needsEachStep;
      this.stop(stop);
    }
    return false;
  }

  private poll(): void {
    this.nextPoll = this.run.target.machine.steps + STEPS_BETWEEN_POLLS;
    if (this.packets.interrupted()) this.stop(this.here(Signal.Interrupt));
    else if (this.link.closed) this.lose();
  }

  private here(signal: Signal): Stop {
    return { pid: this.execution.blame(this.run.target.currentPid), signal };
  }

  /** Serves gdb until it resumes the machine, or leaves. */
  private stop(stop: Stop): void {
    const { packets, commands } = this;
    this.run.target.machine.console.flush();
    commands.stoppedAt(stop);
    if (this.state === "attached") packets.send(commands.stopReply());
    this.state = "attached";
    while (this.state === "attached") {
      const packet = packets.receive();
      if (packet === undefined) this.lose();
      else if (packet === "D") this.detach();
      else if (packet === "k") this.kill();
      else if (packet === "QStartNoAckMode") {
        packets.send("OK");
        packets.acknowledging = false;
      } else {
        const answer = commands.answer(packet);
        if (typeof answer !== "string") {
          this.execution.resume(answer, stop);
          return;
        }
        packets.send(answer);
      }
    }
  }

  private detach(): void {
    this.packets.send("OK");
    this.end();
  }

  private kill(): void {
    this.end();
    this.say("note: gdb has killed the program");
    this.run.stop();
  }

  private lose(): void {
    this.end();
    this.say("note: the connection to gdb is lost; the program goes on without it");
  }

  private end(): void {
    this.state = "over";
    this.run.target.machine.cpu.beforeStep = undefined;
    this.execution.watchpoints.clear();
    this.link.close();
  }
}
