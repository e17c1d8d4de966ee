import { decoded } from "../../../../kernel/console/bytes.ts";
import type { Listeners } from "../../../../kernel/core/events.ts";
import type { Kernel } from "../../../../kernel/core/kernel.ts";
import { NULLPROC } from "../../../../kernel/include/constants.ts";
import { buftab, proctab } from "../../../../kernel/include/globals.ts";
import type { Pid } from "../../../../kernel/include/types.ts";
import { getpid } from "../../../../kernel/process/proctab.ts";
import { poolCountedBy } from "../../../state/waits.ts";
import type { Recorder } from "../record/recorder.ts";

const LONGEST_QUOTE = 80;

export function processEvents(kernel: Kernel, recorder: Recorder): Listeners {
  const { blocks, processes } = recorder;
  const calls: string[] = [];
  const tell = (pid: Pid, sentence: (name: string) => string, focus?: number): void => {
    const name = processes.nameOf(pid);
    recorder.refresh();
    recorder.add({ caption: () => sentence(name), site: recorder.site(), focus });
  };
  return {
    called: (name): void => {
      calls[getpid(kernel)] = name;
    },
    refused: (reason): void => {
      const call = calls[getpid(kernel)];
      tell(getpid(kernel), (name) => `The kernel refuses ${name}'s ${call}: ${reason}.`);
    },
    created: (pid): void => {
      const site = recorder.site();
      processes.add(pid, site);
      blocks.addStackOf(pid, site);
      tell(pid, (name) => `${name} is created on that stack, as pid ${pid}.`, proctab.at(pid));
    },
    switched: (from, to): void => {
      if (from === to) return;
      if (to === NULLPROC) tell(to, () => "No process is ready, so the null process runs.", proctab.at(to));
      else tell(to, (name) => `The CPU switches to ${name} (pid ${to}).`, proctab.at(to));
    },
    blocked: (sem): void => {
      const pid = getpid(kernel);
      const pool = poolCountedBy(kernel.ram, sem);
      if (pool === undefined) tell(pid, (name) => `${name} blocks on semaphore ${sem}.`, proctab.at(pid));
      else tell(pid, (name) => `Pool ${pool} is empty, so ${name} blocks in getbuf.`, buftab.at(pool));
    },
    printed: (text): void => {
      const line = recorder.print(text);
      if (text.includes("\n")) tell(getpid(kernel), (name) => `${name} prints “${quoted(line)}”.`);
    },
  };
}

function quoted(bytes: string): string {
  const text = decoded(bytes).trim().replace(/\s+/g, " ");
  return text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
}
