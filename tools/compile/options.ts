// The package's types include these, so this file names nothing of Node's.
import type { Compiler } from "./flags.ts";

export interface CompileOptions {
  /** The compiler's name or path. By default, the first gcc or clang that works. */
  readonly cc?: string;
  /** What follows -O: "0" (the default), "1", "2", "3", "s" or "g". */
  readonly optimize?: string;
  /** Macros, each NAME or NAME=VALUE. */
  readonly defines?: readonly string[];
  /** Folders to search for headers, before libxc's. */
  readonly includes?: readonly string[];
  /** For a program whose own headers do not mark the calls that it replaces. */
  readonly isAllReplaceable?: boolean;
  /** What a course, or --unix, adds: a source within libxc, the headers beside it, macros and flags. */
  readonly course?: {
    readonly name: string;
    readonly source: string;
    readonly defines: readonly string[];
    readonly flags?: (compiler: Compiler) => readonly string[];
  };
}
