import { BOOT_HEAP_BYTES } from "../../kernel/boot.ts";
import { type Config, MIB } from "../../kernel/core/config.ts";
import type { Image } from "../../kernel/core/kernel.ts";
import type { Profile } from "../../kernel/core/profile.ts";
import { identityMapBytes } from "../../kernel/memory/memory-map.ts";
import { formatOf } from "../../kernel/paging/page-tables.ts";
import { identityTablePages } from "../../kernel/paging/paginginit.ts";
import { policyNamed } from "../../kernel/paging/policies/index.ts";
import { STOCK } from "../../kernel/stock.ts";
import { ALLOCATION_MODES, RECLAIM_MODES } from "../../kernel/unix/settings.ts";
import { PAGE_SIZE } from "../../machine/ram.ts";
import { UsageError } from "../base/usage-error.ts";
import { DEFAULT_CONFIG } from "./defaults.ts";
import { checkRanges } from "./ranges.ts";

/** The kernel's directory and tables, with a directory, a table and a page for a process. */
const FEWEST_SHARED_FRAMES = 10;
/** A slab for each of the kernel's three caches, and the pages of one instruction. */
const FEWEST_UNIX_FRAMES = 8;

/** Fills in the defaults, and refuses a machine that cannot work. `label` names a setting as the user did. */
export function configure(
  given: Partial<Config>,
  label: (key: keyof Config) => string = String,
  profile: Profile = STOCK,
): Config {
  const keys = Object.keys(DEFAULT_CONFIG) as (keyof Config)[];
  const config = Object.fromEntries(
    keys.map((key) => [key, given[key] ?? profile.config[key] ?? DEFAULT_CONFIG[key]]),
  ) as unknown as Config;
  const refuse = (key: keyof Config, must: string): never => {
    throw new UsageError(`${label(key)} must be ${must}, not ${config[key]}`);
  };

  checkRanges(config, label);
  if (config.swapPages < (profile.diskAddress === undefined ? 0 : (profile.config.swapPages ?? 0)))
    refuse("swapPages", `at least ${profile.config.swapPages} to hold the backing stores`);
  if (profile.tablesInFrames && config.frames < FEWEST_SHARED_FRAMES)
    refuse("frames", `at least ${FEWEST_SHARED_FRAMES}, since this course keeps its page tables in them`);
  for (const key of ["memory", "addressLimit", "dmaLimit", "normalLimit"] as const)
    if (config[key] % PAGE_SIZE !== 0) refuse(key, `a multiple of ${PAGE_SIZE}`);
  if (config.pae && profile !== STOCK && !config.unix)
    throw new UsageError(`${label("pae")} cannot be used with a course, whose tests read two-level tables`);
  if (config.unix) checkUnix(config, refuse);
  if (config.tlbEntries & (config.tlbEntries - 1)) refuse("tlbEntries", "a power of two");
  const identityTables = identityTablePages(formatOf(config), identityMapBytes(config, profile));
  if (config.tablePages < identityTables)
    refuse("tablePages", `at least ${identityTables} to map that much memory`);
  if (config.policy === "opt")
    throw new UsageError(
      "opt needs to know the future, so only `replay` has it: record the run with --trace-out",
    );
  const policy =
    profile.policies.find(({ name }) => name === policyNamed(config.policy)?.name) ??
    refuse("policy", `one of ${profile.policies.map(({ name }) => name).join(", ")}, or a .ts file`);
  return { ...config, policy: policy.name };
}

function checkUnix(config: Config, refuse: (key: keyof Config, must: string) => never): void {
  if (!RECLAIM_MODES.includes(config.reclaim)) refuse("reclaim", `one of ${RECLAIM_MODES.join(", ")}`);
  if (!ALLOCATION_MODES.includes(config.allocation))
    refuse("allocation", `one of ${ALLOCATION_MODES.join(", ")}`);
  if (config.frames < FEWEST_UNIX_FRAMES)
    refuse("frames", `at least ${FEWEST_UNIX_FRAMES}, since Unix keeps its own records in them too`);
  if (config.reclaimBatch !== 1)
    refuse("reclaimBatch", "1 under Unix, whose pageout daemon frees ahead of need");
  if (config.freeTarget > config.frames / 2) refuse("freeTarget", "at most half of the frames");
  const least = config.memory + FEWEST_UNIX_FRAMES * PAGE_SIZE;
  if (config.normalLimit < least)
    refuse("normalLimit", `at least ${least}, so that some frames lie below it`);
  if (config.dmaLimit > config.normalLimit) refuse("dmaLimit", "no higher than the end of the normal zone");
}

export function checkFits(image: Image, config: Config): void {
  const needed = Math.ceil((image.end + BOOT_HEAP_BYTES) / MIB);
  if (image.end + BOOT_HEAP_BYTES > config.memory)
    throw new UsageError(
      `the program and its global variables leave no room for a heap in ${config.memory / MIB} MiB; make its arrays smaller, or give --memory ${needed + 1}M`,
    );
}
