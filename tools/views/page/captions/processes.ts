import { decoded } from "../../../../kernel/console/bytes.ts";
import type { Listeners } from "../../../../kernel/core/events.ts";
import { NULLPROC } from "../../../../kernel/include/constants.ts";
import type { Pid } from "../../../../kernel/include/types.ts";
import { poolCountedBy } from "../../../state/pools.ts";
import { rowOf } from "../../../state/tables.ts";
import type { LiveTarget } from "../../../state/target.ts";
import type { Recorder } from "../record/recorder.ts";

const LONGEST_QUOTE = 80;

export function processEvents(target: LiveTarget, recorder: Recorder): Listeners {
  const { blocks, processes } = recorder;
  /** By pid, the kernel call that each process made last. */
  const calls: string[] = [];
  const tell = (pid: Pid, sentence: (name: string) => string, focus?: number): void => {
    const name = processes.nameOf(pid);
    recorder.tell(() => sentence(name), focus);
  };
  const entryOf = (pid: Pid): number => rowOf(target, "proctab", pid).address;
  return {
    called: (name): void => {
      calls[target.currentPid] = name;
    },
    refused: (reason): void => {
      const call = calls[target.currentPid];
      tell(target.currentPid, (name) => `The kernel refuses ${name}'s ${call}: ${reason}.`);
    },
    created: (pid): void => {
      const site = recorder.site();
      processes.add(pid, site);
      if (pid === NULLPROC) return;
      blocks.addStackOf(pid, site);
      tell(pid, (name) => `${name} is created on that stack, as pid ${pid}.`, entryOf(pid));
    },
    switched: (from, to): void => {
      if (from === to) return;
      if (to === NULLPROC) tell(to, () => "No process is ready, so the null process runs.", entryOf(to));
      else tell(to, (name) => `The CPU switches to ${name} (pid ${to}).`, entryOf(to));
    },
    blocked: (sem): void => {
      const pid = target.currentPid;
      const pool = poolCountedBy(target, sem);
      if (pool === undefined) tell(pid, (name) => `${name} blocks on semaphore ${sem}.`, entryOf(pid));
      else {
        const { address } = rowOf(target, "buftab", pool);
        tell(pid, (name) => `Pool ${pool} is empty, so ${name} blocks in getbuf.`, address);
      }
    },
    printed: (text): void => {
      const line = recorder.print(text);
      if (text.includes("\n")) tell(target.currentPid, (name) => `${name} prints “${quoted(line)}”.`);
    },
  };
}

function quoted(bytes: string): string {
  const text = decoded(bytes).trim().replace(/\s+/g, " ");
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
}
