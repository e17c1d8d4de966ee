// The package's API. Whatever is exported here must keep working in every later release.

export type { Outcome } from "../../kernel/core/halt.ts";
export {
  AGING,
  BP_MAXB,
  BP_MAXN,
  BP_MINB,
  CONSOLE,
  DEFER_START,
  DEFER_STOP,
  ENHANCED_SC,
  FIFO,
  GCA,
  INITPRIO,
  INITSTK,
  LFU,
  LINUX_AGING,
  LRU,
  MINSTK,
  NBPG,
  NBPOOLS,
  NPROC,
  NSEM,
  NTH_CHANCE,
  NULL,
  OK,
  RANDOM,
  SC,
  SYSERR,
  TIMEOUT,
  WSCLOCK,
} from "../../kernel/include/constants.ts";
export type { Frames, Policy, PolicySettings } from "../../kernel/paging/policies/policy.ts";
export type {
  Call,
  Printable,
  Process,
  Program,
  Replacements,
  System,
  ValueType,
} from "../../kernel/programs/system.ts";
export * from "../../kernel/unix/constants.ts";
export type { MachineFigure, PageFigure, ProcessFigure } from "../../kernel/unix/statistics.ts";
export type { StackUse } from "../check/stacks.ts";
export type { Finding, Place, RelatedPlace } from "../report/finding.ts";
export type { Statistics } from "../run/statistics.ts";
export type { DiskFiles } from "../run/unix.ts";
export type { SourceFrame } from "../symbols/source-frame.ts";
export { UsageError } from "../usage-error.ts";
export { layouts, symbols } from "./addresses.ts";
export { boot, type Xinu } from "./boot.ts";
export { type FileOptions, type Options, type Result, run, runFiles } from "./run.ts";
