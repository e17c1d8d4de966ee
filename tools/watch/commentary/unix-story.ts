// Words for the events of Unix's virtual memory. `run --explain` and the page of a run both use them.
import type { Listeners } from "../../../kernel/core/events.ts";
import type { Kernel } from "../../../kernel/core/kernel.ts";
import { hex } from "../../../kernel/include/hex.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { processLabel } from "../../../kernel/process/label.ts";
import { getpid } from "../../../kernel/process/proctab.ts";
import { entryBase, type VirtualAddress } from "../../../machine/page-table.ts";
import { counted } from "../../base/text/wording.ts";
import { describePageIn, filePageIn } from "../../state/frames.ts";

interface Audience {
  /** `clause` has no capital and no full stop. */
  tell(clause: string, pid: Pid): void;
  tellOfFrame(frame: number, clause: string, pid: Pid): void;
}

interface OpenFault {
  readonly page: VirtualAddress;
  readonly wasReadOnly: boolean;
}

export function unixStory(kernel: Kernel, audience: Audience): Listeners {
  return { ...faults(kernel, audience), ...reclaim(kernel, audience), ...processes(kernel, audience) };
}

function faults(kernel: Kernel, { tell, tellOfFrame }: Audience): Listeners {
  const label = (pid: Pid): string => processLabel(kernel.ram, pid);
  /** By pid. mlock, an eager fork and a swap-in find pages too, and those are no faults. */
  const open: (OpenFault | undefined)[] = [];
  return {
    called: (): void => {
      open[getpid(kernel)] = undefined;
    },
    pageFault: (address, write): void => {
      const [pid, wasReadOnly] = [getpid(kernel), kernel.machine.mmu.faultWasProtection];
      open[pid] = { page: entryBase(address), wasReadOnly };
      const why = wasReadOnly ? "is mapped read-only" : "is not in its page table";
      tell(`page fault: ${label(pid)} ${write ? "writes" : "reads"} ${hex(address)}, whose page ${why}`, pid);
    },
    found: (frame, pid, page): void => {
      const fault = open[pid]?.page === page ? open[pid] : undefined;
      const what = fault?.wasReadOnly
        ? "needs no copy, so it is only made writable"
        : "is in memory already, so it is only mapped";
      tellOfFrame(frame, `${describePageIn(kernel, frame)} ${what}${fault ? ": a minor fault" : ""}`, pid);
    },
    copied: (frame, source, pid): void =>
      tellOfFrame(
        frame,
        `${label(pid)} gets its own copy of ${describePageIn(kernel, source)}, from frame ${source}`,
        pid,
      ),
    mapped: (frame, pid, _, fromDisk): void => {
      const how = fromDisk ? `read from ${storeOf(kernel, frame)}` : "filled with zeros";
      tellOfFrame(frame, `${describePageIn(kernel, frame)} is ${how}`, pid);
    },
  };
}

function reclaim(kernel: Kernel, { tell, tellOfFrame }: Audience): Listeners {
  const ofPage = (frame: number, predicate: string): void =>
    tellOfFrame(frame, `${describePageIn(kernel, frame)} ${predicate}`, getpid(kernel));
  return {
    spared: (frame, bit): void => ofPage(frame, `is spared, and its ${bit} bit is cleared`),
    evicted: (frame, _, __, written): void =>
      ofPage(
        frame,
        `is reclaimed; it is ${written ? `dirty, so it is written to ${storeOf(kernel, frame)}` : "clean, so it is dropped"}`,
      ),
    diskFailed: (direction, frame): void =>
      ofPage(
        frame,
        direction === "read"
          ? `could not be read from ${storeOf(kernel, frame)}: a disk error`
          : `could not be written to ${storeOf(kernel, frame)}: a disk error, so it is still dirty`,
      ),
    daemonRan: (freed, written): void =>
      tell(
        `the pageout daemon has dropped ${counted(freed, "clean page")}, and chosen ${counted(written, "dirty page")} to write`,
        getpid(kernel),
      ),
  };
}

function processes(kernel: Kernel, { tell }: Audience): Listeners {
  const label = (pid: Pid): string => processLabel(kernel.ram, pid);
  return {
    forked: (parent, child): void => {
      const pages = kernel.config.eagerFork ? "are copied now" : "are shared until one of them writes";
      tell(`fork: ${label(parent)} has the child pid ${child}, and their private pages ${pages}`, parent);
    },
    stackMapped: (pid, bottom, top): void =>
      tell(`${label(pid)} has a private stack of ${counted(top - bottom, "byte")} at ${hex(bottom)}`, pid),
    swappedOut: (pid, demand, supply): void =>
      tell(
        `load control swaps out ${label(pid)}: the working sets need ${counted(demand, "frame")}, and have ${supply}`,
        pid,
      ),
    swappedIn: (pid): void => tell(`load control swaps ${label(pid)} back in`, pid),
  };
}

function storeOf(kernel: Kernel, frame: number): string {
  return filePageIn(kernel, frame) ? "its file" : "swap";
}
