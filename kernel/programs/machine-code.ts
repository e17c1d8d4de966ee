import { Exit } from "../../machine/cpu/exit.ts";
import { EAX } from "../../machine/cpu/registers.ts";
import { halt } from "../core/halt.ts";
import type { Kernel } from "../core/kernel.ts";
import { checkStepLimit } from "../core/step-limit.ts";
import { UPCALL_VECTOR } from "../include/abi.ts";
import { hex } from "../include/hex.ts";
import type { Blocking } from "../include/types.ts";
import { pfhandler } from "../paging/pfhandler.ts";
import { returnTicket } from "../paging/pins.ts";
import { takeInterrupts } from "../process/interrupts.ts";
import { getpid } from "../process/proctab.ts";
import { endCall, startCall } from "./invoke.ts";
import { argumentsFromTlb, loadArguments, trappedCall } from "./trap.ts";

/** The life of a process that runs i386 code: the CPU runs until it needs the kernel, again and again. */
export function runMachineCode(kernel: Kernel): Blocking<void> {
  return runAndServe(kernel, false);
}

/** Runs a function that the kernel has called, until it returns. */
export function runUntilReturn(kernel: Kernel): Blocking<void> {
  return runAndServe(kernel, true);
}

/** Runs the CPU, and serves each interrupt, system call and fault that stops it. Only an upcall ever returns. */
function* runAndServe(kernel: Kernel, isUpcall: boolean): Blocking<void> {
  const { machine, profile } = kernel;
  const { cpu } = machine;
  // Whether the next instruction is one that has faulted, and is to be tried again.
  let restarting = false;
  for (;;) {
    checkStepLimit(kernel);
    cpu.interruptPending = machine.interrupting;
    // An instruction whose page has just arrived goes first, so that it cannot be starved of the CPU.
    if (cpu.interruptPending && cpu.interruptsEnabled && !restarting) {
      yield* takeInterrupts(kernel);
      continue;
    }

    const exit = runCpu(kernel, restarting);
    restarting = exit === Exit.PageFault;
    if (exit === Exit.Trap) {
      if (isUpcall && cpu.vector === UPCALL_VECTOR) return;
      const call = trappedCall(kernel);
      const args = argumentsFromTlb(kernel, call) ?? (yield* loadArguments(kernel, call));
      const started = startCall(kernel, call, args);
      // This does what `resultOf` does, without the cost of one more generator in every call.
      const result = typeof started === "number" ? started : yield* started;
      cpu.registers[EAX] = endCall(kernel, call, result);
    } else if (exit === Exit.PageFault) yield* pfhandler(kernel);
    else if (exit === Exit.Halt) hlt(kernel);
    else if (exit === Exit.Exception) yield* exception(kernel);
    if (profile.returning && !isUpcall) yield* profile.returning(kernel);
  }
}

/** Runs until the next interrupt is due. A restarted instruction runs alone, so that its pages are soon unpinned. */
function runCpu(kernel: Kernel, restarting: boolean): Exit {
  const { machine } = kernel;
  const { cpu } = machine;
  const exit = cpu.run(
    restarting ? 1 : Math.min(machine.stepsToEvent, kernel.nextCheckpoint - machine.steps) | 0,
  );
  machine.work(cpu.executed);
  if (restarting && cpu.executed > 0) returnTicket(kernel, getpid(kernel));
  return exit;
}

function hlt(kernel: Kernel): void {
  if (kernel.machine.cpu.interruptsEnabled) kernel.machine.idle();
  else
    halt(kernel, "panic", {
      kind: "panic",
      message: "hlt with interrupts disabled: nothing can wake the CPU",
    });
}

/** Xinu panics at any processor exception. */
function* exception(kernel: Kernel): Blocking<void> {
  const { eip, exception } = kernel.machine.cpu;
  const bytes = exception.bytes.map((byte) => byte.toString(16).padStart(2, "0")).join(" ");
  const message =
    exception.kind === "divide-error"
      ? "division by zero, or a quotient too large for its register"
      : `the CPU has no instruction ${bytes}, found at ${hex(eip)}`;
  const fault = { kind: exception.kind, message, address: eip };
  if (kernel.profile.exception) yield* kernel.profile.exception(kernel, fault);
  else halt(kernel, "panic", fault);
}
