import type { Command } from "commander";
import { type Config, MIB } from "../../kernel/core/config.ts";
import { DEFAULT_CONFIG as DEFAULTS } from "../run/defaults.ts";
import { withExample } from "./example.ts";
import { POLICY_NAMES, policyOptions } from "./policy-flags.ts";
import type { ReportingFlags } from "./reporting-flags.ts";
import { addReportingFlags, addTimingFlags } from "./reporting-flags.ts";
import { addUnixFlags } from "./unix-flags.ts";
import { collect, parseBytes, parseNumber } from "./values.ts";

export interface RunFlags extends Partial<Config>, ReportingFlags {
  readonly O?: string;
  readonly D?: string[];
  readonly I?: string[];
  readonly cc?: string;
  readonly course?: string;
  readonly arg?: string[];
  readonly file?: string[];
  readonly portable?: boolean;
  readonly keepElf?: string;
}

export function addRunCommand(program: Command): Command {
  const [chances, window, seed] = policyOptions("the policy random, and the choice of disk errors");
  const command = program
    .command("run")
    .summary("run a C or TypeScript program on the emulated machine")
    .description("Runs a program. Its console goes to stdout, and diagnostics go to stderr.")
    .argument("<file...>", "C sources, a TypeScript program, or an ELF file that --keep-elf wrote");

  addReportingFlags(command)
    .optionsGroup("Compiling C:")
    .option("-O <level>", "optimise: 0, 1, 2, 3, s or g (default: 0)")
    .option("-D <name[=value]>", "define a macro", collect)
    .option("-I <folder>", "search a folder for headers", collect)
    .option("--cc <compiler>", "use this compiler, not the first gcc or clang that works")
    .option(
      "--course <name>",
      "the headers, calls and layout of a course's paging lab: cs503, csc501 or ece565",
    )
    .option("--portable", "refuse what stock Xinu, or the course, lacks")
    .option("--keep-elf <file>", "write the linked program")

    .optionsGroup("The machine:")
    .option(
      "--frames <n>",
      `frames for the pages of private heaps (default: ${DEFAULTS.frames})`,
      parseNumber,
    )
    .option("--policy <name>", `${POLICY_NAMES}, or a .ts file (default: ${DEFAULTS.policy})`)
    .addOption(chances)
    .addOption(window)
    .addOption(seed)
    .option("--period <ms>", `for aging: the time between scans (default: ${DEFAULTS.period})`, parseNumber)
    .option(
      "--reclaim-batch <n>",
      `frames reclaimed in one sweep (default: ${DEFAULTS.reclaimBatch})`,
      parseNumber,
    )
    .option(
      "--swap-pages <n>",
      `the size of the swap disk, in pages (default: ${DEFAULTS.swapPages})`,
      parseNumber,
    )
    .option(
      "--disk-latency <ms>",
      `the time to move one page (default: ${DEFAULTS.diskLatency})`,
      parseNumber,
    )
    .option(
      "--disk-seek <ms>",
      "more time for a page that does not follow the last (default: 0)",
      parseNumber,
    )
    .option(
      "--table-pages <n>",
      `the pages kept for page tables (default: ${DEFAULTS.tablePages}, and twice that with --unix)`,
      parseNumber,
    )
    .option(
      "--memory <size>",
      `RAM for the program and the getmem heap (default: ${DEFAULTS.memory / MIB}M)`,
      parseBytes,
    )
    .option(
      "--tlb-entries <n>",
      `the size of the TLB, a power of two (default: ${DEFAULTS.tlbEntries})`,
      parseNumber,
    )
    .option("--tlb-tagged", "tag TLB entries by address space, so that a context switch keeps them")
    .option("--pae", "use three-level page tables, in the x86's PAE format");
  addTimingFlags(command);
  addUnixFlags(command);
  return withExample(command, "main.c --frames 8 --stats");
}
