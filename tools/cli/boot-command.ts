import { hasFormat } from "../base/files/kinds.ts";
import { Boot } from "../boot/boot.ts";
import { readKernelFile } from "../boot/kernel-file.ts";
import { bootSettings } from "../boot/settings.ts";
import type { BootFlags } from "./boot-flags.ts";
import { keyboard } from "./keyboard.ts";
import { checkReporting } from "./run-outputs.ts";
import { writeError } from "./streams.ts";
import { supervise } from "./supervise.ts";

/** Returns the exit status. */
export async function bootCommand(name: string, flags: BootFlags): Promise<number> {
  const settings = bootSettings(flags);
  checkReporting([name], flags);
  const file = readKernelFile(name);
  const wantsCalls = flags.strace || (flags.report !== undefined && hasFormat(flags.report, ".html"));
  const follows = wantsCalls
    ? "calls"
    : [flags.explain, flags.stats, flags.dump, flags.report].some(Boolean)
      ? "memory"
      : undefined;
  let hasAdvised = file.code.elf.hasDebugInformation;
  const advice = file.code.elf.noteOnDebugInformation ?? HOW_TO_GET_LINES;
  return supervise([name], { ...flags, keepElf: name }, (options) => {
    const boot: Boot = new Boot(file, {
      ...options,
      ...settings,
      follows,
      keys: keyboard(() => boot),
      finding: (finding): void => {
        options.finding?.(finding);
        if (!hasAdvised) writeError(`note: ${advice}\n\n`);
        hasAdvised = true;
      },
    });
    return boot;
  });
}

const HOW_TO_GET_LINES =
  "the kernel has no debug information: to see files and lines, add -g to CFLAGS in its Makefile, and build it all again";
