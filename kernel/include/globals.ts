// The kernel's global variables. Each name here is the *address* of the variable in simulated RAM.
import { MAXMARK, NBPOOLS, NPORTS, NPROC, NQENT, NSEM } from "./constants.ts";
import { bpentry, defer, memblk, procent, ptentry, qentry, sentry, ttycblk, WORD } from "./layouts.ts";
import { Table } from "./table.ts";
import type { Address } from "./types.ts";

interface KernelVariable {
  readonly name: string;
  readonly address: Address;
  readonly size: number;
  /** As C declares it. */
  readonly declaration: string;
}

/** Nothing is kept in the first 64 KiB, so that a write through NULL harms nothing. */
export const GLOBALS_START = 0x10000;

const visible: KernelVariable[] = [];
// The first 8 bytes are unused. The variables' addresses are part of the package's API, so they must not move.
let next = GLOBALS_START + 8;

function reserve(size: number): Address {
  const address = next;
  next += Math.ceil(size / 8) * 8;
  return address;
}

/** Reserves a variable that C programs can name. */
function variable(type: string, name: string, size = WORD, bounds = ""): Address {
  const address = reserve(size);
  visible.push({ name, address, size, declaration: `${type} ${name}${bounds}` });
  return address;
}

function table(type: string, name: string, length: number, stride: number): Table {
  return new Table(variable(type, name, length * stride, `[${length}]`), length, stride);
}

/** The head of the free list. Its `mlength` is the free total. */
export const memlist = variable("struct memblk", "memlist", memblk.size);
export const minheap = variable("void *", "minheap");
/** The last byte of the heap. */
export const maxheap = variable("void *", "maxheap");
export const buftab = table("struct bpentry", "buftab", NBPOOLS, bpentry.size);
export const nbpools = variable("bpid32", "nbpools");

export const proctab = table("struct procent", "proctab", NPROC, procent.size);
export const prcount = variable("int32", "prcount");
export const currpid = variable("pid32", "currpid");
export const semtab = table("struct sentry", "semtab", NSEM, sentry.size);
export const queuetab = table("struct qentry", "queuetab", NQENT, qentry.size);
export const readylist = variable("qid16", "readylist", 2);
export const sleepq = variable("qid16", "sleepq", 2);
export const Defer = variable("struct defer", "Defer", defer.size);
/** Seconds since boot. */
export const clktime = variable("uint32", "clktime");
/** Milliseconds left of the current process's quantum. */
export const preempt = variable("uint32", "preempt");

/** Milliseconds since `clktime` last changed. */
export const clkmillis = reserve(WORD);
export const nextpid = reserve(WORD);
export const nextsem = reserve(WORD);
export const nextqid = reserve(WORD);

/** The replacement policy, by its srpolicy number. */
export const currpolicy = reserve(WORD);
/** The frame that the policy looks at next. */
export const clockhand = reserve(WORD);
/** Milliseconds since the policy's last periodic scan. */
export const policytimer = reserve(WORD);
/** The ticket that was last given to a faulting instruction: see paging/pins.ts. */
export const nextticket = reserve(WORD);
/** How many processes are waiting for a frame. */
export const nwaiting = reserve(WORD);
export const nfaults = reserve(WORD);
export const nevictions = reserve(WORD);
export const nwritebacks = reserve(WORD);

/** Milliseconds since boot. */
export const ctr1000 = reserve(WORD);

export const porttab = new Table(reserve(NPORTS * ptentry.size), NPORTS, ptentry.size);
/** The list of message nodes that no port is using. */
export const ptfree = reserve(WORD);
export const ptnextid = reserve(WORD);
/** The getmem block that holds all the nodes, and how many they are. */
export const ptnodes = reserve(WORD);
export const nptnodes = reserve(WORD);

/** The address of each location that has been marked. */
export const marks = new Table(reserve(MAXMARK * WORD), MAXMARK, WORD);
export const nmarks = reserve(WORD);

export const tty = reserve(ttycblk.size);
/** A byte for each process, which is set while it waits for the console's input. */
export const ttyreaders = new Table(reserve(NPROC), NPROC, 1);

/** A C program can name these too, but it is linked with one only if it has none of that name itself. */
export const OPTIONAL_VARIABLES: Readonly<Record<string, { address: Address; size: number }>> = {
  count1000: { address: clkmillis, size: WORD },
  ctr1000: { address: ctr1000, size: WORD },
  porttab: { address: porttab.base, size: porttab.end - porttab.base },
  ptfree: { address: ptfree, size: WORD },
  ptnextid: { address: ptnextid, size: WORD },
  marks: { address: marks.base, size: marks.end - marks.base },
  nmarks: { address: nmarks, size: WORD },
};

export const GLOBALS_END = next;
export const KERNEL_VARIABLES: readonly KernelVariable[] = visible;
