// Turns each of the kernel's events into a change to the things, and a sentence.
import { decoded } from "../../../kernel/console/bytes.ts";
import { NULLPROC } from "../../../kernel/constants.ts";
import { type Listeners, observe } from "../../../kernel/events.ts";
import { buftab, proctab } from "../../../kernel/globals.ts";
import { hex } from "../../../kernel/hex.ts";
import type { Kernel } from "../../../kernel/kernel.ts";
import { POOL_ID_BYTES } from "../../../kernel/memory/bufpool.ts";
import { roundmb } from "../../../kernel/memory/free-list.ts";
import { addressOf } from "../../../kernel/paging/frames.ts";
import { globalClock } from "../../../kernel/paging/policies/global-clock.ts";
import { getpid } from "../../../kernel/process/proctab.ts";
import type { Pid } from "../../../kernel/types.ts";
import { PAGE_SHIFT } from "../../../machine/ram.ts";
import { poolCountedBy } from "../../report/waits.ts";
import { counted } from "../../report/wording.ts";
import type { Extent } from "../model.ts";
import { narrateUnix } from "./narrate-unix.ts";
import type { Recorder } from "./recorder.ts";

const LONGEST_QUOTE = 80;

export function narrate(kernel: Kernel, recorder: Recorder): void {
  const notice = (): void => recorder.noticeFindings();
  observe(kernel.on, {
    called: notice,
    returned: notice,
    freeing: notice,
    bufferOffered: notice,
    fault: notice,
    ending: notice,
    switched: notice,
    pageFault: notice,
  });
  observe(kernel.on, heapEvents(recorder));
  observe(kernel.on, poolEvents(kernel, recorder));
  observe(kernel.on, processEvents(kernel, recorder));
  if (kernel.config.unix) narrateUnix(kernel, recorder);
  else observe(kernel.on, pagingEvents(kernel, recorder));
}

function heapEvents(recorder: Recorder): Listeners {
  const { blocks, freeList, processes } = recorder;
  /** The process whose stack is about to be freed. */
  let ended: string | undefined;
  return {
    allocated: (call, address, nbytes): void => {
      const site = recorder.site();
      const size = roundmb(nbytes);
      if (call !== "vgetmem") blocks.add(call === "getstk" ? "stack" : call, call, address, size, site);
      recorder.refresh();
      const rest = freeList.blockAt(call === "getstk" ? address - 1 : address + size);
      const known = call !== "vgetmem" && (rest !== undefined || freeList.cut === undefined);
      const caption = (): string =>
        `${call}(${nbytes}) takes ${counted(size, "byte")} at ${hex(address)}${known ? splitting(call, rest) : ""}.`;
      recorder.add({ caption, site, focus: address });
    },
    ending: (pid): void => {
      ended = processes.nameOf(pid);
    },
    refused: (): void => {
      ended = undefined;
    },
    freed: (call, address, nbytes): void => {
      const size = roundmb(nbytes);
      if (call === "freemem") blocks.remove(address, size);
      recorder.refresh();
      const joined = call === "freemem" ? freeList.blockAt(address) : undefined;
      const owner = ended;
      ended = undefined;
      const caption = (): string =>
        `${owner ? `${owner} ends, and its stack` : call} gives back ${counted(size, "byte")} at ${hex(address)}${joined ? coalescing(address, size, joined) : ""}.`;
      recorder.add({ caption, site: recorder.site(), focus: address });
    },
  };
}

function splitting(call: string, rest: Extent | undefined): string {
  if (!rest) return ": an exact fit, so the whole free block leaves the list";
  const which = call === "getstk" ? "the top off the last" : "the first";
  return `, splitting ${which} free block that fits and leaving ${counted(rest.length, "byte")}`;
}

function coalescing(address: number, size: number, joined: Extent): string {
  const below = joined.address < address;
  const above = joined.address + joined.length > address + size;
  if (!below && !above) return ", which touch no free block and so become a new one";
  const which = below && above ? "blocks on both sides" : `block ${below ? "below" : "above"}`;
  return `, which coalesce with the free ${which} into ${counted(joined.length, "byte")}`;
}

function poolEvents(kernel: Kernel, recorder: Recorder): Listeners {
  const { blocks, pools, processes } = recorder;
  let offeredTo = 0;
  return {
    pooled: (id, first, bufsiz, numbufs): void => {
      const site = recorder.site();
      blocks.add("pool", `pool ${id}`, first, roundmb(pools.add(id, first, numbufs, site)), site);
      recorder.refresh();
      const caption = (): string =>
        `mkbufpool cuts that block into pool ${id}: ${counted(numbufs, "buffer")} of ${bufsiz} bytes, each after a hidden word.`;
      recorder.add({ caption, site, focus: buftab.at(id) });
    },
    bufferTaken: (id, address): void => {
      const site = recorder.site();
      const name = processes.nameOf(getpid(kernel));
      pools.setTaken(address, true, site);
      recorder.refresh();
      const caption = (): string =>
        `getbuf gives ${name} the buffer at ${hex(address)}, and hides the pool's ID, ${id}, just before it.`;
      recorder.add({ caption, site, focus: address });
    },
    bufferOffered: (address): void => {
      const slot = address - POOL_ID_BYTES;
      if (kernel.ram.contains(slot, POOL_ID_BYTES)) offeredTo = kernel.ram.i32(slot);
    },
    bufferReturned: (address): void => {
      const id = offeredTo;
      pools.setTaken(address, false);
      recorder.refresh();
      const caption = (): string =>
        `freebuf reads the hidden ID of the buffer at ${hex(address)}, links it into pool ${id}, and will signal that pool.`;
      recorder.add({ caption, site: recorder.site(), focus: address });
    },
  };
}

function processEvents(kernel: Kernel, recorder: Recorder): Listeners {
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

/** A sweep changes one frame at a time, so its events do not read the others again. */
function pagingEvents(kernel: Kernel, recorder: Recorder): Listeners {
  const { frames, processes } = recorder;
  const page = (address: number): string => `page ${(address - kernel.map.privateHeap) >>> PAGE_SHIFT}`;
  const atHand = (frame: number, caption: () => string): void =>
    recorder.add({ caption, site: recorder.site(), focus: addressOf(kernel, frame) }, frame);
  return {
    pageFault: (address, write): void => {
      const name = processes.nameOf(getpid(kernel));
      recorder.refresh();
      const caption = (): string =>
        `Page fault: ${name} ${write ? "writes" : "reads"} ${hex(address)}, and its ${page(address)} is in no frame.`;
      recorder.add({ caption, site: recorder.site() });
    },
    spared: (frame, bit): void => {
      frames.spared(frame, bit);
      const { policy } = kernel.replacement;
      atHand(frame, () => {
        if (policy !== globalClock) return `Frame ${frame} has its ${bit} bit cleared by ${policy.name}.`;
        return bit === "use"
          ? `Frame ${frame} was used, so the hand clears its use bit and gives it a second chance.`
          : `Frame ${frame} was written, so the hand moves its modify bit to saved-dirty and gives it a third chance.`;
      });
    },
    evicted: (frame, pid, address, written): void => {
      frames.evicted(frame);
      atHand(
        frame,
        () =>
          `Frame ${frame} is reclaimed: ${page(address)} of pid ${pid} is ${written ? "dirty, so it is written to swap" : "clean, so nothing is written"}.`,
      );
    },
    mapped: (frame, pid, address, fromSwap): void => {
      const site = recorder.site(pid);
      frames.mapped(frame, site);
      recorder.refresh();
      const caption = (): string =>
        `Frame ${frame} now holds ${page(address)} of pid ${pid}, ${fromSwap ? "read back from swap" : "filled with zeros"}.`;
      recorder.add({ caption, site, focus: addressOf(kernel, frame) });
    },
  };
}
