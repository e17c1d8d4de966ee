// Words for the paging of a booted kernel, of which only the page tables are known.
import type { Listeners } from "../../../kernel/core/events.ts";
import { hex } from "../../../kernel/include/hex.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import { labelOf } from "../../state/processes.ts";
import type { LiveTarget } from "../../state/target.ts";
import type { Tell } from "./remark.ts";
import { remarkOf } from "./remark.ts";

export function tableStory(target: LiveTarget, tell: Tell): Listeners {
  const say = (clause: string, frame?: number): void => tell(remarkOf(clause, target.currentPid, frame));
  const page = (address: VirtualAddress, pid: Pid): string =>
    `the page at ${hex(address)}${target.layout.variables.proctab ? ` of pid ${pid}` : ""}`;
  return {
    pageFault: (address, write): void => {
      const who = target.layout.variables.proctab ? labelOf(target, target.currentPid) : "the kernel";
      say(`page fault: ${who} ${write ? "writes" : "reads"} ${hex(address)}`);
    },
    spared: (frame, bit): void => say(`the kernel clears its ${bit} bit`, frame),
    evicted: (frame, pid, address, isDirty): void =>
      say(`${page(address, pid)} is evicted; it is ${isDirty ? "dirty" : "clean"}`, frame),
    mapped: (frame, pid, address, isBack): void =>
      say(`${page(address, pid)} is ${isBack ? "brought back" : "mapped"}`, frame),
  };
}
