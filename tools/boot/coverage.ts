// What the checker has to say of a booted kernel before it has judged anything.

import { hex } from "../../kernel/include/hex.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import { TWO_LEVEL } from "../../machine/table-format.ts";
import type { Observation } from "../findings/findings.ts";
import { IMAGE_FREED, IMAGE_FREED_CAUSE, IMAGE_FREED_CURE } from "../state/free-list.ts";
import { looksUnoptimised } from "../watch/check/variables/unoptimised.ts";
import type { KernelFile } from "./kernel-file.ts";
import { functionNamed } from "./kernel-file.ts";
import type { BootedKernel } from "./target.ts";

/** Each check that cannot be made, with the reason. */
export function checksOff({ isPlain, code }: KernelFile, target: BootedKernel): string[] {
  if (!isPlain)
    return ["all checks: the kernel is not linked to run where it is loaded, with its code first"];
  const { variables } = target.layout;
  const hasLines = code.elf.hasDebugInformation;
  const lacking = (names: readonly string[]): string => {
    const missing = names.filter((name) => !(name in variables) && functionNamed(code, name) === undefined);
    return missing.length > 0
      ? `${missing.join(", ")} cannot be found`
      : "the kernel has not set up a free list";
  };
  return [
    !target.replaces("getmem") && `heap blocks: ${lacking(["getmem", "memlist"])}`,
    !target.replaces("freemem") && `frees: ${lacking(["freemem", "memlist"])}`,
    !target.replaces("getbuf") && `buffer pools: ${lacking(["getbuf", "buftab", "nbpools", "semtab"])}`,
    target.events.running === undefined && `stacks and deadlocks: ${lacking(["proctab", "ctxsw"])}`,
    !hasLines && "local variables: the kernel was built without -g",
    !hasLines && !looksUnoptimised(code) && "branches on unset values: the kernel seems to be optimised",
    target.tableFormat !== TWO_LEVEL && "paging: its tables have three levels",
    !target.memory.isFlat && "all accesses, since a segment was given a base",
  ].filter((reason) => reason !== false);
}

/** The fault that stock Xinu for VirtualBox is shipped with. `eip` is the instruction that overwrote the image. */
export function freedImage(target: BootedKernel, eip: VirtualAddress): Observation {
  const { start } = target.code;
  return {
    kind: "corrupt-list",
    severity: "warning",
    message: `${IMAGE_FREED}, and has overwritten the 8 bytes at ${hex(start)}`,
    address: start,
    site: { ...target.site(), trace: [eip] },
    notes: [
      IMAGE_FREED_CAUSE,
      "getmem will then grant any request, however large; under first fit the two blocks otherwise act as one, and are checked as one",
      IMAGE_FREED_CURE,
    ],
  };
}
