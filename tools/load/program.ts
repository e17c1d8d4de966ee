import type { Address } from "../../kernel/include/types.ts";
import type { Program, Replacements } from "../../kernel/programs/system.ts";
import type { PositionMap } from "../binary/script-frames.ts";
import type { Code } from "../state/target.ts";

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
