// The rows that a whole PC adds to the opcode table, or puts in place of those that programs have.

import { InstructionSet } from "../../cpu/decode.ts";
import { nop } from "../../cpu/instructions/move.ts";
import { repeated } from "../../cpu/instructions/strings.ts";
import { OPCODES, rows } from "../../cpu/opcodes.ts";
import { DS, ES, FS, GS, SS } from "../../cpu/registers.ts";
import * as system from "./instructions.ts";

const SYSTEM_OPCODES = [
  rows("mov", system.loadSegment, "8E Qv Ew"),
  rows("mov", system.storeSegment, "8C Ev Qv"),
  ...["06", "0E", "16", "1E", "0FA0", "0FA8"].map((form, register) =>
    rows("push", system.pushSegment(register), form),
  ),
  ...Object.entries({ "07": ES, "17": SS, "1F": DS, "0FA1": FS, "0FA9": GS }).map(([form, register]) =>
    rows("pop", system.popSegment(register), form),
  ),
  rows("les", system.loadFarPointer(ES), "C4 Gd Mp"),
  rows("lds", system.loadFarPointer(DS), "C5 Gd Mp"),
  rows("lss", system.loadFarPointer(SS), "0FB2 Gd Mp"),
  rows("lfs", system.loadFarPointer(FS), "0FB4 Gd Mp"),
  rows("lgs", system.loadFarPointer(GS), "0FB5 Gd Mp"),
  rows("sgdt", system.storeTable("segments.gdt"), "0F01/0 Mp"),
  rows("sidt", system.storeTable("gates.idt"), "0F01/1 Mp"),
  rows("lgdt", system.loadTable("segments.gdt"), "0F01/2 Mp"),
  rows("lidt", system.loadTable("gates.idt"), "0F01/3 Mp"),
  rows("str", system.str, "0F00/1 Ev"),
  rows("lldt", system.lldt, "0F00/2 Ew"),
  rows("ltr", system.ltr, "0F00/3 Ew"),

  rows("jmp", system.shortJump, "EB Jb"),
  rows("ljmp", system.far(false), "EA Id Iw", "FF/5 Mp"),
  rows("lcall", system.far(true), "9A Id Iw", "FF/3 Mp"),
  rows("lret", system.farReturn, "CB", "CA Iw"),
  rows("into", system.into, "CE"),
  rows("iret", system.iret, "CF"),
  rows("popf", system.popf, "9D"),

  rows("in", system.input, "E4 Ab Ib", "E5 Av Ib", "EC Ab DX", "ED Av DX"),
  rows("out", system.output, "E6 Ib Ab", "E7 Ib Av", "EE DX Ab", "EF DX Av"),
  rows("ins", repeated(system.input), "6C Yb DX", "6D Yv DX"),
  rows("outs", repeated(system.output), "6E DX Xb", "6F DX Xv"),

  rows("mov", system.writeControl, "0F22 Cd Rd"),
  rows("invlpg", system.invlpg, "0F01/7 Mb"),
  rows("rdtsc", system.rdtsc, "0F31"),
  rows("cpuid", system.cpuid, "0FA2"),
  // There are no caches, and no task switch for `clts` to forget.
  rows("nop", nop, "0F06", "0F08", "0F09"),

  rows("msr", system.lacking("a model-specific register"), "0F30", "0F32"),
  rows("mov", system.lacking("a debug register"), "0F21 Rd", "0F23 Rd"),
  rows("sysenter", system.lacking("sysenter or sysexit"), "0F34", "0F35"),
  rows("addr16", system.lacking("16-bit addressing"), "67"),
].flat();

export const PC_INSTRUCTIONS = new InstructionSet([...OPCODES, ...SYSTEM_OPCODES], true);
