import * as globals from "../../kernel/include/globals.ts";
import {
  bpentry,
  defer,
  memblk,
  procent,
  ptentry,
  ptnode,
  qentry,
  sentry,
} from "../../kernel/include/layouts.ts";

/** The address of each kernel variable that a C program can name. */
export const symbols = {
  memlist: globals.memlist,
  minheap: globals.minheap,
  maxheap: globals.maxheap,
  buftab: globals.buftab.base,
  nbpools: globals.nbpools,
  proctab: globals.proctab.base,
  prcount: globals.prcount,
  currpid: globals.currpid,
  semtab: globals.semtab.base,
  queuetab: globals.queuetab.base,
  readylist: globals.readylist,
  sleepq: globals.sleepq,
  Defer: globals.Defer,
  clktime: globals.clktime,
  preempt: globals.preempt,
  count1000: globals.clkmillis,
  ctr1000: globals.ctr1000,
  porttab: globals.porttab.base,
  ptfree: globals.ptfree,
  ptnextid: globals.ptnextid,
  marks: globals.marks.base,
  nmarks: globals.nmarks,
} as const;

/** The byte offset of each field of Xinu's structs, and each struct's `size`. */
export const layouts = { memblk, bpentry, sentry, qentry, procent, defer, ptentry, ptnode } as const;
