import type { Image } from "../../kernel/core/kernel.ts";
import type { Address } from "../../kernel/include/types.ts";
import type { Program, Replacements } from "../../kernel/programs/system.ts";
import type { ElfFile } from "../binary/elf/elf-file.ts";
import type { PositionMap } from "../binary/script-frames.ts";
import type { Symbolizer } from "../binary/symbols/symbolizer.ts";

/** The machine code of a C program. */
export interface Code {
  readonly elf: ElfFile;
  readonly image: Image;
  readonly symbolizer: Symbolizer;
  /** The extent of its instructions and constants. */
  readonly start: Address;
  readonly end: Address;
}

/** A program that is ready to run. */
export interface LoadedProgram {
  readonly main: Address | Program;
  /** Only for C. */
  readonly code?: Code;
  /** The calls that it replaces in TypeScript. */
  readonly replace?: Replacements;
  /** Only for TypeScript that we translated. */
  readonly positionMap?: PositionMap;
}
