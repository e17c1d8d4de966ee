// The ready list, the sleep queue and the semaphores: everything that is kept in the queue table.

import { compareMembers } from "../../base/collections.ts";
import { familyOf } from "../families.ts";
import { labelOf, stateOf } from "../processes.ts";
import type { Queued } from "../queues.ts";
import { readQueue } from "../queues.ts";
import { addressOf, rowOf, rowsOf, scalarOf } from "../tables.ts";
import type { Inspection, Process, Semaphore } from "./model.ts";
import type { Reader } from "./reader.ts";

export function schedulerQueues(reader: Reader, processes: readonly Process[]): Inspection["queues"] {
  const read = (variable: string, name: string, states: readonly string[]): readonly Queued[] => {
    const head = scalarOf(reader.dump, variable, 2);
    const queue =
      head === undefined ? undefined : follow(reader, head, addressOf(reader.layout, variable), name);
    if (queue)
      checkMembers(
        reader,
        queue,
        name,
        processes.filter(({ state }) => states.includes(state)),
      );
    return queue ?? [];
  };
  return {
    ready: read("readylist", "the ready list", ["PR_READY"]),
    sleep: read("sleepq", "the sleep queue", ["PR_SLEEP", "PR_RECTIM"]),
  };
}

export function readSemaphores(reader: Reader, processes: readonly Process[]): Semaphore[] {
  return rowsOf(reader.dump, "semtab").flatMap((row, id) => {
    if (row.signed("sstate") === familyOf(reader.layout).freeSemaphore) return [];
    const [count, name] = [row.signed("scount"), `the queue of semaphore ${id}`];
    const queue = follow(reader, row.signed("squeue"), row.address, name);
    if (queue)
      checkMembers(
        reader,
        queue,
        name,
        processes.filter(({ semaphore }) => semaphore === id),
      );
    if (queue && queue.length !== Math.max(-count, 0))
      reader.report(
        "semaphore-count",
        row.address,
        `semaphore ${id} has the count ${count}, but ${queue.length} in its queue`,
      );
    return [{ id, count, waiters: (queue ?? []).map(({ pid }) => pid) }];
  });
}

/** A queue should hold just the processes that belong in it. */
function checkMembers(
  reader: Reader,
  queue: readonly Queued[],
  name: string,
  belonging: readonly Process[],
): void {
  const { dump } = reader;
  compareMembers(
    new Set(queue.map(({ pid }) => pid)),
    belonging.map(({ pid }) => pid),
    (pid, verdict) =>
      reader.report(
        "queue-member",
        rowOf(dump, "proctab", pid).address,
        verdict === "has"
          ? `pid ${pid} is in ${name}, but its state is ${stateOf(dump, pid)}`
          : `${labelOf(dump, pid)} is ${stateOf(dump, pid)}, but is not in ${name}`,
      ),
  );
}

/** `owner` is what names the queue's head. Undefined if the queue cannot be followed to its end. */
function follow(reader: Reader, head: number, owner: number, name: string): readonly Queued[] | undefined {
  const queue = readQueue(reader.dump, head);
  if (!queue)
    reader.report(
      "queue-link",
      owner,
      `${name} is said to start at row ${head} of queuetab, which is no queue`,
    );
  const report = (row: number, what: string): void =>
    reader.report(
      "queue-link",
      rowOf(reader.dump, "queuetab", row).address,
      `in ${name}, row ${row} ${what}`,
    );
  for (const { row, next, flaw } of queue?.badLinks ?? []) {
    if (flaw === "one-way") report(next, `does not link back to row ${row}`);
    if (flaw === "foreign") report(row, `links to row ${next}, which cannot be in it`);
    if (flaw === "circle") report(row, `links to row ${next}, and the queue goes round in a circle`);
  }
  return queue?.isWhole ? queue.members : undefined;
}
