// What each field of procent looks like in a running kernel. This both finds the fields and checks them.
import { PR_CURR, PR_FREE, PR_READY, PR_WAIT, STACKMAGIC } from "../../../kernel/include/constants.ts";
import type { Field } from "../../state/layout.ts";
import { type Evidence, indices, share, type Table } from "./evidence.ts";
import { LOAD_ADDRESS } from "./guest.ts";

/** From prstkptr: ctxsw pushes ebp, the flags and then eight registers, among which is its own ebp. */
export const SAVED = { framePointer: 8, ebp: 36 } as const;

/** Xinu has eight states, and students add a few. */
const HIGHEST_STATE = 31;
const LEAST_STACK = 256;
const MOST_SAMPLED = 256;
export const NULL_NAME = Buffer.from("prnull\0");

/** Each method says how well the bytes bear out a place for its field, from 0 to 1. */
export class ProcessSigns {
  /** Asking about a field needs those before it here to be placed. */
  static readonly FIELDS = [
    "prname",
    "prstkbase",
    "prstate",
    "prstkptr",
    "prstklen",
    "prprio",
    "prsem",
  ] as const;
  private readonly pids: number[];
  private readonly currpid: number;

  constructor(
    private readonly evidence: Evidence,
    private readonly proctab: Table,
  ) {
    this.pids = indices(Math.min(proctab.count, MOST_SAMPLED));
    this.currpid = evidence.variable("currpid");
  }

  prname({ offset }: Field): number {
    const { ram } = this.evidence;
    const address = this.proctab.address + offset;
    return Number(
      ram.contains(address, NULL_NAME.length) && NULL_NAME.equals(ram.read(address, NULL_NAME.length)),
    );
  }

  /** A stack that is in use has the mark unless it is damaged, so a single one is good evidence. */
  prstkbase(field: Field): number {
    const bases = this.pids.map((pid) => this.read(pid, field));
    const marked = bases.filter((base) => this.evidence.word(base) === STACKMAGIC).length;
    // The null process's stack has no mark, but like any other it starts a word below a multiple of 8.
    const isTop = bases[0] > LOAD_ADDRESS && bases[0] % 8 === 4;
    return marked > 0 ? 1 - 1 / (2 + marked + Number(isTop)) : Number(isTop) / 2;
  }

  prstate(field: Field): number {
    const states = this.pids.map((pid) => this.read(pid, field));
    const started = this.pids.filter((pid) => states[pid] !== PR_FREE);
    const signs = [
      Number(states[0] === PR_CURR || states[0] === PR_READY),
      Number(
        this.read(this.currpid, field) === PR_CURR && states.filter((state) => state === PR_CURR).length <= 1,
      ),
      Number(started.length === this.evidence.variable("prcount")),
      started.length && share(started, (pid) => states[pid] > 0 && states[pid] <= HIGHEST_STATE),
    ];
    return signs.reduce((sum, sign) => sum + sign) / signs.length;
  }

  prstkptr(field: Field): number {
    const stopped = this.live().filter((pid) => pid !== this.currpid);
    return share(stopped, (pid) => {
      const pointer = this.read(pid, field);
      const framePointer = this.evidence.word(pointer + SAVED.framePointer);
      // The null process stays on the boot stack, above the heap, which a dump may have left out.
      const isLeftOut = pid === 0 && pointer > this.placed(0, "prstkbase") && !framePointer;
      return isLeftOut || framePointer === pointer + SAVED.ebp;
    });
  }

  /** Stacks do not overlap, and each holds its saved stack pointer. */
  prstklen(field: Field): number {
    const live = this.live();
    const bases = live.map((pid) => this.placed(pid, "prstkbase"));
    return share(live, (pid) => {
      const [length, base] = [this.read(pid, field), this.placed(pid, "prstkbase")];
      const clear = bases.every((other) => other >= base || other <= base - length);
      const holds = pid === 0 || pid === this.currpid || this.placed(pid, "prstkptr") > base - length;
      return length >= LEAST_STACK && base - length > LOAD_ADDRESS && clear && holds;
    });
  }

  prprio(field: Field): number {
    const others = this.live().filter((pid) => pid !== 0);
    return (3 * share(others, (pid) => this.read(pid, field) > 0) + Number(this.read(0, field) === 0)) / 4;
  }

  /** It is -1 until a process first waits, and then stays at the last semaphore waited for. */
  prsem(field: Field, semtab: Table): number {
    const others = this.live().filter((pid) => pid !== 0);
    const scores = others.map((pid) => {
      const semaphore = this.read(pid, field) | 0;
      const exists = semaphore >= 0 && semaphore < semtab.count;
      if (this.placed(pid, "prstate") === PR_WAIT)
        return Number(exists && (this.evidence.cell(semtab, semaphore, "scount") | 0) < 0);
      return semaphore === -1 ? 1 : Number(exists) / 2;
    });
    return others.length === 0 ? 1 : scores.reduce((sum, score) => sum + score) / others.length;
  }

  live(): number[] {
    return this.pids.filter((pid) => {
      const state = this.placed(pid, "prstate");
      return state > PR_FREE && state <= HIGHEST_STATE;
    });
  }

  private read(pid: number, field: Field): number {
    return this.evidence.field(this.proctab.address + pid * this.proctab.struct.size, field);
  }

  private placed(pid: number, field: string): number {
    return this.evidence.cell(this.proctab, pid, field);
  }
}
