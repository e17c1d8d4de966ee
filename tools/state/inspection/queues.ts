// The ready list, the sleep queue and the semaphores: everything that is kept in the queue table.
import { S_FREE } from "../../../kernel/include/constants.ts";
import type { Row } from "../row.ts";
import type { Inspection, Process, Queued, Semaphore } from "./model.ts";
import { labelOf, processRows } from "./processes.ts";
import type { Reader } from "./reader.ts";

export class Queues {
  private readonly rows: Row[];
  private readonly processRows: Row[];
  private readonly byPid: Map<number, Process>;

  constructor(
    private readonly reader: Reader,
    private readonly processes: readonly Process[],
  ) {
    this.rows = reader.rows(reader.layout.structs.qentry, reader.layout.variables.queuetab);
    this.processRows = processRows(reader);
    this.byPid = new Map(processes.map((process) => [process.pid, process]));
  }

  schedulerQueues(): Inspection["queues"] {
    const read = (variable: string, name: string, states: readonly string[]): Queued[] => {
      const head = this.reader.scalar(variable, 2);
      if (head === undefined) return [];
      const owner = this.reader.layout.variables[variable]?.address ?? 0;
      return this.read(head, owner, name, ({ state }) => states.includes(state)) ?? [];
    };
    return {
      ready: read("readylist", "the ready list", ["PR_READY"]),
      sleep: read("sleepq", "the sleep queue", ["PR_SLEEP", "PR_RECTIM"]),
    };
  }

  semaphores(): Semaphore[] {
    const { reader } = this;
    return reader.rows(reader.layout.structs.sentry, reader.layout.variables.semtab).flatMap((row, id) => {
      if (row.signed("sstate") === S_FREE) return [];
      const count = row.signed("scount");
      const queue = this.read(
        row.signed("squeue"),
        row.address,
        `the queue of semaphore ${id}`,
        ({ semaphore }) => semaphore === id,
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

  /** A queue should hold just the processes that `belongs` picks. Undefined if it cannot be followed. */
  private read(
    head: number,
    owner: number,
    name: string,
    belongs: (process: Process) => boolean,
  ): Queued[] | undefined {
    const queue = this.rows.length === 0 ? undefined : this.follow(head, owner, name);
    if (!queue) return undefined;
    const members = new Set(queue.map(({ pid }) => pid));
    for (const pid of members) {
      const process = this.byPid.get(pid);
      if (!process || !belongs(process))
        this.reader.report(
          "queue-member",
          this.processRows[pid].address,
          `pid ${pid} is in ${name}, but its state is ${process?.state ?? "PR_FREE"}`,
        );
    }
    for (const process of this.processes)
      if (belongs(process) && !members.has(process.pid))
        this.reader.report(
          "queue-member",
          this.processRows[process.pid].address,
          `${labelOf(process)} is ${process.state}, but is not in ${name}`,
        );
    return queue;
  }

  private follow(head: number, owner: number, name: string): Queued[] | undefined {
    const { rows, reader } = this;
    const nproc = this.processRows.length;
    if (head < nproc || head + 1 >= rows.length) {
      reader.report(
        "queue-link",
        owner,
        `${name} is said to start at row ${head} of queuetab, which is no queue`,
      );
      return undefined;
    }
    const queue: Queued[] = [];
    for (let row = head; ; ) {
      const next = rows[row].signed("qnext");
      if ((next !== head + 1 && (next < 0 || next >= nproc)) || queue.length > nproc) {
        const why = queue.length > nproc ? "and the queue goes round in a circle" : "which cannot be in it";
        reader.report("queue-link", rows[row].address, `in ${name}, row ${row} links to row ${next}, ${why}`);
        return undefined;
      }
      if (rows[next].signed("qprev") !== row && !queue.some(({ pid }) => pid === next))
        reader.report(
          "queue-link",
          rows[next].address,
          `in ${name}, row ${next} does not link back to row ${row}`,
        );
      if (next === head + 1) return queue;
      queue.push({ pid: next, key: rows[next].signed("qkey") });
      row = next;
    }
  }
}
