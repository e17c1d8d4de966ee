// `run --portable`: holds a C program to what the real kernel has.

import { join } from "node:path";
import { isSource } from "../../base/files/kinds.ts";
import { decodeText } from "../../base/files/text.ts";
import { LIBXC_DIRECTORY } from "../../base/libxc-directory.ts";
import { UsageError } from "../../base/usage-error.ts";
import type { CompileOptions } from "../../compile/options.ts";
import { readSource } from "../../compile/source-file.ts";
import { COURSE_TRAITS } from "../course-traits.ts";
import { loadProgram } from "../load.ts";
import type { LoadedProgram } from "../program.ts";
import { unportableCalls } from "./calls.ts";
import { unportableFormats } from "./formats.ts";

/** Headers that stand in front of ours, and hide the types, fields and macros that are ours alone. */
const HEADERS = join(LIBXC_DIRECTORY, "portable");

/** Like loadProgram, but what the real kernel lacks is an error. */
export async function loadPortable(
  files: readonly string[],
  options: CompileOptions,
  warn: (text: string) => void,
): Promise<LoadedProgram> {
  const other = files.find((file) => !isSource(file));
  if (other !== undefined) throw new UsageError(`--portable is for C sources, not ${other}`);
  const course = options.course?.name;
  const includes = options.includes ?? [];

  const program = await loadProgram(files, { ...options, includes: [...includes, HEADERS] }, warn).catch(
    async (error: unknown): Promise<never> => {
      // If it builds without those headers, they are the cause. If not, its own errors are the ones to see.
      await loadProgram(files, options, () => {});
      throw new UsageError(
        `${(error as Error).message}\nnote: with --portable, what ${course ?? "stock Xinu"} lacks is not declared`,
      );
    },
  );

  const printsLongs = COURSE_TRAITS[course ?? ""]?.printsLongs ?? false;
  const sources = new Map(files.flatMap((file) => [...readSource(file, includes).files]));
  for (const [file, bytes] of sources)
    for (const warning of unportableFormats(file, decodeText(bytes), printsLongs)) warn(`${warning}\n`);
  const errors = program.code ? unportableCalls(program.code, course) : [];
  if (errors.length > 0) throw new UsageError(`${errors.join("\n")}\nnote: without --portable, it runs here`);
  return program;
}
