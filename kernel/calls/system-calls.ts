// The system-call table. C programs reach it by a trap, and TypeScript programs by a method call.

import { fprintf, kprintf, kputc, panic, printf, putc, sprintf } from "../console/printf.ts";
import { halt } from "../core/halt.ts";
import type { SystemCallName } from "../include/abi.ts";
import { bufinit } from "../memory/bufpool.ts";
import { freebuf } from "../memory/freebuf.ts";
import { freemem } from "../memory/freemem.ts";
import { getbuf } from "../memory/getbuf.ts";
import { getmem } from "../memory/getmem.ts";
import { getstk } from "../memory/getstk.ts";
import { mkbufpool } from "../memory/mkbufpool.ts";
import { get_faults } from "../paging/pfhandler.ts";
import { vfreemem, vgetmem } from "../paging/private-heap.ts";
import { srpolicy } from "../paging/srpolicy.ts";
import { vcreate } from "../paging/vcreate.ts";
import { create } from "../process/create.ts";
import { exit, kill } from "../process/kill.ts";
import { receive, recvclr, recvtime, send } from "../process/messages.ts";
import { chprio, getpid, getprio } from "../process/proctab.ts";
import { dequeue, enqueue, getfirst, getitem, getlast, insert, insertd, newqueue } from "../process/queue.ts";
import { ready, resched, resched_cntl } from "../process/resched.ts";
import { semcount, semcreate, semdelete, semreset, signal, signaln, wait } from "../process/semaphores.ts";
import { sleep, sleepms, unsleep } from "../process/sleep.ts";
import { resume, suspend } from "../process/suspend.ts";
import { memdump } from "./memdump.ts";
import { call, type SystemCall } from "./system-call.ts";

export const SYSTEM_CALLS: Readonly<Record<SystemCallName, SystemCall>> = {
  getmem: call(getmem, ["unsigned"], "address"),
  freemem: call(freemem, ["address", "unsigned"]),
  getstk: call(getstk, ["unsigned"], "address"),

  bufinit: call(bufinit, []),
  poolinit: call(bufinit, []),
  mkbufpool: call(mkbufpool, ["int", "int"]),
  getbuf: call(getbuf, ["int"], "address"),
  freebuf: call(freebuf, ["address"]),

  create: call(create, ["entry", "unsigned", "short", "name", "words"]),
  kill: call(kill, ["int"]),
  exit: call(exit, []),
  userret: call(exit, []),
  resume: call(resume, ["int"]),
  suspend: call(suspend, ["int"]),
  chprio: call(chprio, ["int", "short"]),
  getpid: call(getpid, []),
  getprio: call(getprio, ["int"]),
  yield: call(resched, []),
  ready: call(ready, ["int"]),
  resched: call(resched, []),
  resched_cntl: call(resched_cntl, ["int"]),

  semcreate: call(semcreate, ["int"]),
  semdelete: call(semdelete, ["int"]),
  semreset: call(semreset, ["int", "int"]),
  semcount: call(semcount, ["int"]),
  wait: call(wait, ["int"]),
  signal: call(signal, ["int"]),
  signaln: call(signaln, ["int", "int"]),

  send: call(send, ["int", "int"]),
  receive: call(receive, []),
  recvclr: call(recvclr, []),
  recvtime: call(recvtime, ["int"]),
  sleep: call(sleep, ["int"]),
  sleepms: call(sleepms, ["int"]),
  unsleep: call(unsleep, ["int"]),

  enqueue: call(enqueue, ["int", "short"]),
  dequeue: call(dequeue, ["short"]),
  insert: call(insert, ["int", "short", "int"]),
  insertd: call(insertd, ["int", "short", "int"]),
  getfirst: call(getfirst, ["short"]),
  getlast: call(getlast, ["short"]),
  getitem: call(getitem, ["int"]),
  newqueue: call(newqueue, []),

  vcreate: call(vcreate, ["entry", "unsigned", "int", "short", "name", "words"]),
  vgetmem: call(vgetmem, ["unsigned"], "address"),
  vfreemem: call(vfreemem, ["address", "unsigned"]),
  srpolicy: call(srpolicy, ["int"]),
  get_faults: call(get_faults, [], "unsigned"),

  panic: call(panic, ["string"]),
  halt: call((kernel) => halt(kernel, "completed"), []),
  kputc: call(kputc, ["int"]),
  putc: call(putc, ["int", "int"]),
  kprintf: call(kprintf, ["string", "..."]),
  printf: call(printf, ["string", "..."]),
  fprintf: call(fprintf, ["int", "string", "..."]),
  sprintf: call(sprintf, ["address", "string", "..."], "address"),

  memdump: call(memdump, ["string"]),
};
