// All of the package's API but `runFiles`. Whatever is exported here must keep working in every later release.

// These add the calls, settings and events of Unix to the kernel's types.
import "../../kernel/unix/events.ts";
import "../../kernel/unix/settings.ts";
import "../../kernel/unix/system.ts";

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
  EOF,
  FIFO,
  GCA,
  INITPRIO,
  INITSTK,
  LFU,
  LINUX_AGING,
  LRU,
  MAXMARK,
  MINSTK,
  NBPG,
  NBPOOLS,
  NPORTS,
  NPROC,
  NSEM,
  NTH_CHANCE,
  NULL,
  OK,
  PT_MSGS,
  RANDOM,
  SC,
  SYSERR,
  TC_ECHO,
  TC_ICHARS,
  TC_MODEC,
  TC_MODEK,
  TC_MODER,
  TC_NEXTC,
  TC_NOECHO,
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
export { UsageError } from "../base/usage-error.ts";
export type { SourceFrame } from "../binary/symbols/source-frame.ts";
export type { Finding, Place, RelatedPlace } from "../findings/finding.ts";
export type { Statistics } from "../run/statistics.ts";
export type { DiskFiles } from "../run/unix.ts";
export type { StackUse } from "../watch/check/stacks.ts";
export { layouts, symbols } from "./addresses.ts";
export { boot, type Xinu } from "./boot.ts";
export { type Options, type Result, run } from "./run.ts";
