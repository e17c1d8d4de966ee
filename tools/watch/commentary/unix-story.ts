// Words for the events of Unix's virtual memory.

import type { Listeners } from "../../../kernel/core/events.ts";
import { hex } from "../../../kernel/include/hex.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { entryBase, type VirtualAddress } from "../../../machine/page-table.ts";
import { counted } from "../../base/text/wording.ts";
import type { FrameTable } from "../../state/frames.ts";
import { labelOf } from "../../state/processes.ts";
import type { LiveTarget } from "../../state/target.ts";
import { remarkOf, type Tell } from "./remark.ts";

/** What each part of the story is given. A `clause` has no capital and no full stop. */
interface Teller {
  readonly target: LiveTarget;
  readonly frames: FrameTable;
  tell(clause: string, pid?: Pid, frame?: number): void;
}

interface OpenFault {
  readonly page: VirtualAddress;
  readonly wasReadOnly: boolean;
}

export function unixStory(target: LiveTarget, frames: FrameTable, hear: Tell): Listeners {
  const tell: Teller["tell"] = (clause, pid = target.currentPid, frame): void =>
    hear(remarkOf(clause, pid, frame));
  const teller = { target, frames, tell };
  return { ...faults(teller), ...reclaim(teller), ...spaces(teller) };
}

function faults({ target, frames, tell }: Teller): Listeners {
  const label = (pid: Pid): string => labelOf(target, pid);
  /** By pid. mlock, an eager fork and a swap-in find pages too, and those are no faults. */
  const open: (OpenFault | undefined)[] = [];
  return {
    called: (): void => {
      open[target.currentPid] = undefined;
    },
    pageFault: (address, write): void => {
      const [pid, wasReadOnly] = [target.currentPid, target.machine.mmu.faultWasProtection];
      open[pid] = { page: entryBase(address), wasReadOnly };
      const why = wasReadOnly ? "is mapped read-only" : "is not in its page table";
      tell(`page fault: ${label(pid)} ${write ? "writes" : "reads"} ${hex(address)}, whose page ${why}`, pid);
    },
    found: (frame, pid, page): void => {
      const fault = open[pid]?.page === page ? open[pid] : undefined;
      const what = fault?.wasReadOnly
        ? "needs no copy, so it is only made writable"
        : "is in memory already, so it is only mapped";
      tell(`${frames.describePageIn(frame)} ${what}${fault ? ": a minor fault" : ""}`, pid, frame);
    },
    copied: (frame, source, pid): void =>
      tell(
        `${label(pid)} gets its own copy of ${frames.describePageIn(source)}, from frame ${source}`,
        pid,
        frame,
      ),
    mapped: (frame, pid, _, fromDisk): void => {
      const how = fromDisk ? `read from ${storeOf(frames, frame)}` : "filled with zeros";
      tell(`${frames.describePageIn(frame)} is ${how}`, pid, frame);
    },
  };
}

function reclaim({ target, frames, tell }: Teller): Listeners {
  const ofPage = (frame: number, predicate: string): void =>
    tell(`${frames.describePageIn(frame)} ${predicate}`, target.currentPid, frame);
  return {
    spared: (frame, bit): void => ofPage(frame, `is spared, and its ${bit} bit is cleared`),
    evicted: (frame, _, __, written): void => {
      const fate = written
        ? `dirty, so it is written to ${storeOf(frames, frame)}`
        : "clean, so it is dropped";
      ofPage(frame, `is reclaimed; it is ${fate}`);
    },
    diskFailed: (direction, frame): void => {
      const store = storeOf(frames, frame);
      if (direction === "read") ofPage(frame, `could not be read from ${store}: a disk error`);
      else ofPage(frame, `could not be written to ${store}: a disk error, so it is still dirty`);
    },
    daemonRan: (freed, written): void =>
      tell(
        `the pageout daemon has dropped ${counted(freed, "clean page")}, and chosen ${counted(written, "dirty page")} to write`,
      ),
  };
}

function spaces({ target, tell }: Teller): Listeners {
  const label = (pid: Pid): string => labelOf(target, pid);
  return {
    forked: (parent, child): void => {
      const pages = target.settings.eagerFork ? "are copied now" : "are shared until one of them writes";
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

function storeOf(frames: FrameTable, frame: number): string {
  return frames.filePageIn(frame) ? "its file" : "swap";
}
