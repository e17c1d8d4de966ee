// Learns which directory each process runs on, and finds a process that is left on another's.

import { hex } from "../../../kernel/include/hex.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import type { Site } from "../../findings/site.ts";
import { directoriesOf } from "../../state/directories.ts";
import { labelOf } from "../../state/processes.ts";
import { functionsIn } from "../processes.ts";
import type { BootedKernel } from "../target.ts";
import type { LiveTables } from "./live-tables.ts";
import type { Reporter } from "./paging-watch.ts";
import { frameName, type Space } from "./records.ts";

const SCHEDULES = /resched|ctxsw/;

export class Owners {
  /** By pid, the directory on which it first used a page. */
  private readonly own: (Space | undefined)[] = [];
  /** By pid, the directory of another on which it was last seen. Each is judged once. */
  private readonly visited: (Space | undefined)[] = [];
  private lastSwitch: Site | undefined;
  /** The last write to CR3, if the current process has made one since it was given the CPU. */
  private lastLoad: Site | undefined;

  constructor(
    private readonly target: BootedKernel,
    private readonly tables: LiveTables,
    private readonly report: Reporter | undefined,
  ) {
    target.listen({
      created: (pid): void => {
        this.own[pid] = this.visited[pid] = undefined;
      },
      switching: (): void => {
        if (report && tables.current) this.lastSwitch = target.site(undefined, 4);
      },
      switched: (): void => {
        this.lastLoad = undefined;
        // A page that the last process has used must be seen when this one does.
        if (tables.current?.pages.size) target.machine.mmu.shortcuts.forgetMoved();
      },
    });
  }

  spaceOf(pid: Pid): Space | undefined {
    return this.own[pid];
  }

  loaded(): void {
    if (this.report) this.lastLoad = this.target.site();
  }

  /** The current process is using a page, or has faulted on one. */
  noteUse(address: VirtualAddress): void {
    const { target, tables } = this;
    const [pid, space] = [target.currentPid, tables.current];
    if (!space || this.own[pid] === space || this.visited[pid] === space) return;
    // Halfway through a switch, CR3 may have the directory of either process.
    if (this.schedules(target.site())) return;
    const directories = directoriesOf(target);
    const own = this.own[pid];
    const expected =
      directories?.get(pid) ?? (own && tables.spaces.get(own.directory) === own ? own.directory : undefined);
    const owner =
      [...(directories ?? [])].find(([, directory]) => directory === space.directory)?.[0] ??
      [...space.users].at(0);
    if (expected === undefined || expected === space.directory || owner === undefined) {
      own?.users.delete(pid);
      this.own[pid] = space;
      space.users.add(pid);
      return;
    }
    // A kernel may go into another address space on purpose, as vcreate does to set up a heap.
    this.visited[pid] = space;
    if (this.lastLoad && !this.schedules(this.lastLoad)) return;
    this.report?.({
      kind: "wrong-directory",
      severity: "warning",
      message: `after this switch, ${labelOf(target, pid)} runs on the page directory of ${labelOf(target, owner)}, in ${frameName(space.directory)}`,
      address,
      site: this.lastLoad ?? (this.lastSwitch && callerOf(this.lastSwitch)),
      related: [{ message: `it used ${hex(address)} through that directory`, site: target.site() }],
      notes: [
        `its own directory is at ${hex(expected)}`,
        "the two will see each other's pages: load CR3 with the new process's directory at each switch",
      ],
    });
  }

  private schedules(site: Site): boolean {
    return functionsIn(this.target, site).some((name) => SCHEDULES.test(name));
  }
}

function callerOf(site: Site): Site {
  const [, returnAddress = 1, ...rest] = site.trace as readonly VirtualAddress[];
  return { ...site, trace: [returnAddress - 1, ...rest] };
}
