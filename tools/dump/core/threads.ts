// Processes as gdb's threads: each is a note in the form of Linux's `struct elf_prstatus` for i386.
import type { Kernel } from "../../../kernel/core/kernel.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { getpid } from "../../../kernel/process/proctab.ts";
import { savedContext } from "../../../machine/cpu/context.ts";
import { EAX, EBP, EBX, ECX, EDI, EDX, ESI, ESP } from "../../../machine/cpu/registers.ts";
import { userProcesses } from "../../state/processes.ts";
import type { Note } from "./notes.ts";

const NT_PRSTATUS = 1;
const prstatus = { pid: 24, general: 72, eip: 120, eflags: 128, esp: 132, size: 144 } as const;
const GENERAL_REGISTERS = [EBX, ECX, EDX, ESI, EDI, EBP, EAX];

/** The current process comes first, since gdb starts in the first thread. The null process has no code to show. */
export function threadOrder(kernel: Kernel): Pid[] {
  const current = getpid(kernel);
  return userProcesses(kernel.ram).sort((a, b) => Number(b === current) - Number(a === current));
}

export function threadNote(kernel: Kernel, pid: Pid): Note {
  const { eip, eflags, registers } = pid === getpid(kernel) ? kernel.machine.cpu : savedState(kernel, pid);
  const contents = Buffer.alloc(prstatus.size);
  const set = (offset: number, value: number): number => contents.writeUInt32LE(value >>> 0, offset);
  set(prstatus.pid, pid);
  for (const [index, register] of GENERAL_REGISTERS.entries())
    set(prstatus.general + index * WORD, registers[register]);
  set(prstatus.eip, eip);
  set(prstatus.eflags, eflags);
  set(prstatus.esp, registers[ESP]);
  return { owner: "CORE", type: NT_PRSTATUS, contents };
}

function savedState({ ram, map }: Kernel, pid: Pid): { eip: number; eflags: number; registers: number[] } {
  const saved = (offset: number): number => ram.u32(map.ctxtab.at(pid) + offset);
  return {
    eip: saved(savedContext.eip),
    eflags: saved(savedContext.eflags),
    registers: Array.from({ length: 8 }, (_, index) => saved(savedContext.registers + index * WORD)),
  };
}
