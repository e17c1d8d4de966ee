import { savedContext } from "../../machine/cpu/context.ts";
import { EBP } from "../../machine/cpu/registers.ts";
import { print } from "../console/print.ts";
import type { Kernel } from "../core/kernel.ts";
import { OK } from "../include/constants.ts";
import { proctab } from "../include/globals.ts";
import { hex } from "../include/hex.ts";
import { procent, WORD } from "../include/layouts.ts";
import type { Pid, Status } from "../include/types.ts";
import { getpid, isbadpid, noSuchProcess } from "./proctab.ts";

/** Prints the chain of frames on a process's stack, innermost first. */
export function stacktrace(kernel: Kernel, pid: Pid): Status {
  if (isbadpid(kernel, pid)) return noSuchProcess(kernel, pid);
  const { ram, machine, map } = kernel;
  const base = ram.u32(proctab.at(pid) + procent.prstkbase);
  const length = ram.u32(proctab.at(pid) + procent.prstklen);
  print(kernel, `stack of pid ${pid}: ${length} bytes, with its top word at ${hex(base)}\n`);

  const saved = map.ctxtab.at(pid) + savedContext.registers + EBP * WORD;
  let frame = pid === getpid(kernel) ? machine.cpu.registers[EBP] >>> 0 : ram.u32(saved);
  for (let below = base - length; frame > below && frame < base; frame = ram.u32(frame)) {
    print(kernel, `  the frame at ${hex(frame)} returns to ${hex(ram.u32(frame + WORD))}\n`);
    below = frame;
  }
  return frame === base ? OK : kernel.refuse(`the chain of frames leads to ${hex(frame)}, off the stack`);
}
