// All queues share one table of doubly linked rows. Row `pid` stands for that process, which is why a
// process is on one queue at most. A queue is a head row, whose index is its ID, and the tail row after it.
import type { Ram } from "../../machine/ram.ts";
import { corrupt } from "../core/halt.ts";
import type { Kernel } from "../core/kernel.ts";
import { EMPTY, NPROC, NQENT, OK } from "../include/constants.ts";
import { nextqid, queuetab } from "../include/globals.ts";
import { qentry } from "../include/layouts.ts";
import type { Pid, QueueId, Status, Syserr } from "../include/types.ts";
import { isbadpid } from "./proctab.ts";

const MAXKEY = 0x7fffffff;
const MINKEY = -0x80000000;

export function qnext(ram: Ram, row: number): number {
  return ram.i16(queuetab.at(row) + qentry.qnext);
}

function qprev(ram: Ram, row: number): number {
  return ram.i16(queuetab.at(row) + qentry.qprev);
}

export function qkey(ram: Ram, row: number): number {
  return ram.i32(queuetab.at(row) + qentry.qkey);
}

export function addToKey(ram: Ram, row: number, amount: number): number {
  return ram.add(queuetab.at(row) + qentry.qkey, amount);
}

export function isempty(ram: Ram, q: QueueId): boolean {
  return qnext(ram, q) >= NPROC;
}

/** The key of the first process. For an empty queue it is the tail's key, which is the lowest there is. */
export function firstkey(ram: Ram, q: QueueId): number {
  return qkey(ram, qnext(ram, q));
}

export function newqueue(kernel: Kernel): QueueId | Syserr {
  const { ram } = kernel;
  const head = ram.i32(nextqid);
  if (isbadqid(head)) return kernel.refuse("the queue table is full");
  ram.add(nextqid, 2);
  setKey(ram, head, MAXKEY);
  setLinks(ram, head, EMPTY, head + 1);
  setKey(ram, head + 1, MINKEY);
  setLinks(ram, head + 1, head, EMPTY);
  return head;
}

/** Adds a process at the tail. */
export function enqueue(kernel: Kernel, pid: Pid, q: QueueId): Pid | Syserr {
  if (isbadqid(q) || isbadpid(kernel, pid)) return refuseQueue(kernel, pid, q);
  link(kernel.ram, pid, q + 1);
  return pid;
}

/** Adds a process after all whose keys are at least `key`. */
export function insert(kernel: Kernel, pid: Pid, q: QueueId, key: number): Status {
  if (isbadqid(q) || isbadpid(kernel, pid)) return refuseQueue(kernel, pid, q);
  const { ram } = kernel;
  let next = follow(kernel, q, q, 0);
  for (let seen = 0; qkey(ram, next) >= key; seen++) next = follow(kernel, q, next, seen);
  setKey(ram, pid, key);
  link(ram, pid, next);
  return OK;
}

/** Adds a process to a delta list, where each key is the delay beyond that of the process before. */
export function insertd(kernel: Kernel, pid: Pid, q: QueueId, delay: number): Status {
  if (isbadqid(q) || isbadpid(kernel, pid)) return refuseQueue(kernel, pid, q);
  const { ram } = kernel;
  const tail = q + 1;
  let key = delay;
  let next = follow(kernel, q, q, 0);
  for (let seen = 0; next !== tail && qkey(ram, next) <= key; seen++) {
    key -= qkey(ram, next);
    next = follow(kernel, q, next, seen);
  }
  setKey(ram, pid, key);
  link(ram, pid, next);
  if (next !== tail) addToKey(ram, next, -key);
  return OK;
}

/** Takes a process off whichever queue it is on. */
export function getitem({ ram }: Kernel, pid: Pid): Pid {
  join(ram, qprev(ram, pid), qnext(ram, pid));
  return pid;
}

export function getfirst(kernel: Kernel, q: QueueId): Pid {
  return isempty(kernel.ram, q) ? EMPTY : getitem(kernel, qnext(kernel.ram, q));
}

export function getlast(kernel: Kernel, q: QueueId): Pid {
  return isempty(kernel.ram, q) ? EMPTY : getitem(kernel, qprev(kernel.ram, q + 1));
}

/** Takes the first process off a queue, or returns EMPTY. */
export function dequeue(kernel: Kernel, q: QueueId): Pid | Syserr {
  if (isbadqid(q)) return kernel.refuse(`there is no queue ${q}`);
  const pid = getfirst(kernel, q);
  if (pid !== EMPTY) setLinks(kernel.ram, pid, EMPTY, EMPTY);
  return pid;
}

/** Takes every process off a queue, first to last, for as long as `more` says so. */
export function* drain(kernel: Kernel, q: QueueId, more: () => boolean): Generator<Pid, void, void> {
  for (let seen = 0; !isempty(kernel.ram, q) && more(); seen++) {
    if (seen > NPROC) brokenQueue(kernel, q);
    yield dequeue(kernel, q);
  }
}

export function brokenQueue(kernel: Kernel, q: QueueId): never {
  corrupt(kernel, queuetab.at(q), `queue ${q} is broken: its links do not lead to its tail`);
}

/**
 * Returns the row after `row`. `seen` counts the rows passed so far, so that a damaged queue cannot be walked
 * for ever.
 */
function follow(kernel: Kernel, q: QueueId, row: number, seen: number): number {
  const next = qnext(kernel.ram, row);
  if (!queuetab.has(next) || seen > NPROC) brokenQueue(kernel, q);
  return next;
}

/** Puts `pid` just before the row `next`. */
function link(ram: Ram, pid: Pid, next: number): void {
  join(ram, qprev(ram, next), pid);
  join(ram, pid, next);
}

function join(ram: Ram, first: number, second: number): void {
  ram.setI16(queuetab.at(first) + qentry.qnext, second);
  ram.setI16(queuetab.at(second) + qentry.qprev, first);
}

function setKey(ram: Ram, row: number, key: number): void {
  ram.setI32(queuetab.at(row) + qentry.qkey, key);
}

function setLinks(ram: Ram, row: number, prev: number, next: number): void {
  ram.setI16(queuetab.at(row) + qentry.qprev, prev);
  ram.setI16(queuetab.at(row) + qentry.qnext, next);
}

function isbadqid(q: QueueId): boolean {
  return q < NPROC || q >= NQENT - 1;
}

function refuseQueue(kernel: Kernel, pid: Pid, q: QueueId): Syserr {
  return kernel.refuse(isbadqid(q) ? `there is no queue ${q}` : `there is no process ${pid}`);
}
