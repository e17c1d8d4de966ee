import type { Command } from "commander";
import { ALLOCATION_MODES, UNIX_DEFAULTS as DEFAULTS, RECLAIM_MODES } from "../../kernel/unix/settings.ts";
import { collect, parseBytes, parseNumber } from "./values.ts";

export function addUnixFlags(run: Command): void {
  const size = (bytes: number): string => `${bytes / 2 ** 20}M`;
  run
    .optionsGroup("The virtual memory of Unix. Each of these implies --unix:")
    .option("--unix", "add regions, mmap, fork, files, and the buddy and slab allocators")
    .option("--arg <word>", "give an argument to the main of a POSIX program; repeat it for more", collect)
    .option("--file <[name=]path>", "put a copy of a file on the simulated disk", collect)
    .option(
      "--reclaim <mode>",
      `how frames are freed: ${RECLAIM_MODES.join(", ")} (default: ${DEFAULTS.reclaim}, which follows --policy)`,
    )
    .option(
      "--free-target <n>",
      "for bsd: the frames that the daemon keeps free (default: an eighth of them, up to 32)",
      parseNumber,
    )
    .option(
      "--write-batch <n>",
      `for bsd and linux: dirty pages written at one go (default: ${DEFAULTS.writeBatch})`,
      parseNumber,
    )
    .option(
      "--allocation <mode>",
      `how frames are shared out: ${ALLOCATION_MODES.join(", ")} (default: ${DEFAULTS.allocation})`,
    )
    .option("--resident-limit <n>", "the most pages that a process may have mapped", parseNumber)
    .option(
      "--working-set-window <ms>",
      `how much of a process's own CPU time its working set covers (default: ${DEFAULTS.workingSetWindow})`,
      parseNumber,
    )
    .option(
      "--pff-interval <us>",
      `for pff: faults closer than this earn frames (default: ${DEFAULTS.pffInterval})`,
      parseNumber,
    )
    .option("--load-control", "swap whole processes out to end thrashing")
    .option("--eager-fork", "copy every page at fork, and not at the first write")
    .option(
      "--address-limit <size>",
      `the length of an address space (default: ${size(DEFAULTS.addressLimit)})`,
      parseBytes,
    )
    .option("--dma-limit <size>", `where the DMA zone ends (default: ${size(DEFAULTS.dmaLimit)})`, parseBytes)
    .option(
      "--normal-limit <size>",
      `where the normal zone ends (default: ${size(DEFAULTS.normalLimit)})`,
      parseBytes,
    )
    .option(
      "--read-errors <share>",
      "the share of disk reads that fail, from 0 to 1; --seed chooses which",
      parseNumber,
    )
    .option("--write-errors <share>", "the share of disk writes that fail", parseNumber);
}
