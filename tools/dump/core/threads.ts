// Processes as gdb's threads: each is a note in the form of Linux's `struct elf_prstatus` for i386.

import { WORD } from "../../../kernel/include/layouts.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { EAX, EBP, EBX, ECX, EDI, EDX, ESI, ESP } from "../../../machine/cpu/registers.ts";
import type { LiveTarget } from "../../state/target.ts";
import { processesWithCode, threadOf } from "../../state/threads.ts";
import type { Note } from "./notes.ts";

const NT_PRSTATUS = 1;
const prstatus = { pid: 24, general: 72, eip: 120, eflags: 128, esp: 132, size: 144 } as const;
const GENERAL_REGISTERS = [EBX, ECX, EDX, ESI, EDI, EBP, EAX];

/** The current process comes first, since gdb starts in the first thread. */
export function threadOrder(target: LiveTarget): Pid[] {
  const current = target.currentPid;
  return processesWithCode(target).sort((a, b) => Number(b === current) - Number(a === current));
}

export function threadNote(target: LiveTarget, pid: Pid): Note {
  const { eip, eflags, registers } = target.cpuOf(pid);
  const contents = Buffer.alloc(prstatus.size);
  const set = (offset: number, value: number): number => contents.writeUInt32LE(value >>> 0, offset);
  set(prstatus.pid, threadOf(pid));
  for (const [index, register] of GENERAL_REGISTERS.entries())
    set(prstatus.general + index * WORD, registers[register]);
  set(prstatus.eip, eip);
  set(prstatus.eflags, eflags);
  set(prstatus.esp, registers[ESP]);
  return { owner: "CORE", type: NT_PRSTATUS, contents };
}
