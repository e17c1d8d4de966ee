// The one reader of the queue table. A queue is a head row, the tail row after it, and a row for each member.

import type { Pid } from "../../kernel/include/types.ts";
import { lengthOf, rowOf } from "./tables.ts";
import type { Tables } from "./target.ts";

export interface Queued {
  readonly pid: Pid;
  /** A priority, or milliseconds beyond the sleeper before. */
  readonly key: number;
}

interface BadLink {
  readonly row: number;
  readonly next: number;
  /**
   * The next row does not link back, and is new (`one-way`) or has come before (`repeat`). The walk stops when the
   * next row is neither a process nor the tail (`foreign`), or there are more members than processes (`circle`).
   */
  readonly flaw: "one-way" | "repeat" | "foreign" | "circle";
}

interface Queue {
  readonly members: readonly Queued[];
  readonly badLinks: readonly BadLink[];
  /** Whether the walk reached the tail. */
  readonly isWhole: boolean;
}

/** Undefined if no queue can start at that row. */
export function readQueue(target: Tables, head: number): Queue | undefined {
  const [processes, tail] = [lengthOf(target.layout, "proctab"), head + 1];
  if (head < processes || tail >= lengthOf(target.layout, "queuetab")) return undefined;
  const field = (row: number, name: string): number => rowOf(target, "queuetab", row).signed(name);
  const members: Queued[] = [];
  const badLinks: BadLink[] = [];
  for (let row = head; ; ) {
    const next = field(row, "qnext");
    if (members.length > processes || (next !== tail && (next < 0 || next >= processes))) {
      badLinks.push({ row, next, flaw: members.length > processes ? "circle" : "foreign" });
      return { members, badLinks, isWhole: false };
    }
    if (field(next, "qprev") !== row)
      badLinks.push({ row, next, flaw: members.some(({ pid }) => pid === next) ? "repeat" : "one-way" });
    if (next === tail) return { members, badLinks, isWhole: true };
    members.push({ pid: next, key: field(next, "qkey") });
    row = next;
  }
}
