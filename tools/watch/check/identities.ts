import type { Pid } from "../../../kernel/include/types.ts";
import type { Cpu } from "../../../machine/cpu/cpu.ts";
import { type Bounds, MOST_IDENTITIES } from "../../../machine/shadow/bounds.ts";
import { FIRST_IDENTITY, type Identity, identityIn } from "../../../machine/shadow/rules.ts";
import type { Shadow } from "../../../machine/shadow/shadow.ts";
import { Block } from "./block.ts";
import type { LocalExtent, UnsetLocals } from "./variables/frame-plan.ts";
import type { GlobalExtent } from "./variables/globals.ts";

/** What an identity can stand for. */
export type Subject = Block | GlobalExtent | LocalExtent | UnsetLocals;

export const NO_IDENTITY = 0;
/** The owner of private memory whose process has ended. */
export const NO_ONE = 0x7fff;

const FIRST_LIMIT = 1 << 13;
/** A search reads every page that has shadows, so the more there are, the rarer it must be. */
const IDENTITIES_PER_PAGE = 64;

export function ownerFor(pid: Pid): number {
  return pid + 1;
}

/**
 * Hands out identities, and knows what each stands for. One is used again only when no shadow names it any
 * more, so a stale pointer is known for what it is however old it is.
 */
export class Identities {
  readonly bounds: Bounds;
  /** For a local variable, the identity of the stack that it is on. */
  readonly stackOf = new Int32Array(MOST_IDENTITIES);
  private readonly subjects: (Subject | undefined)[] = new Array(FIRST_LIMIT).fill(undefined);
  /** Those that were in use at the last search. The others from `next` up are free. */
  private readonly inUse = new Uint8Array(MOST_IDENTITIES);
  private next = FIRST_IDENTITY;
  /** After a search that freed too few, this many requests are refused. */
  private refusals = 0;
  private readonly holders: (() => Iterable<Identity>)[] = [];

  constructor(
    private readonly shadow: Shadow,
    private readonly cpu: Cpu,
  ) {
    this.bounds = shadow.bounds;
  }

  /** `holder` lists identities that must be kept even if no shadow names them. */
  keep(holder: () => Iterable<Identity>): void {
    this.holders.push(holder);
  }

  subjectOf(identity: Identity): Subject | undefined {
    return this.subjects[identity];
  }

  assign(identity: Identity, subject: Subject): void {
    this.subjects[identity] = subject;
  }

  /** An identity with no bounds yet, or NO_IDENTITY if they have run out. */
  create(subject: Subject): Identity {
    const identity = this.take(1);
    if (identity === NO_IDENTITY) return identity;
    this.subjects[identity] = subject;
    this.bounds.revoke(identity, NO_ONE);
    return identity;
  }

  /** The first of `count` in a row, or NO_IDENTITY. */
  take(count: number): Identity {
    const first = this.findRun(count);
    if (first !== NO_IDENTITY || this.refusals-- > 0) return first;
    this.reclaim();
    return this.findRun(count);
  }

  private findRun(count: number): Identity {
    const { inUse, subjects } = this;
    for (let run = 0; this.next < subjects.length; ) {
      run = inUse[this.next++] === 0 ? run + 1 : 0;
      if (run === count) return this.next - count;
    }
    return NO_IDENTITY;
  }

  private reclaim(): void {
    const { inUse, subjects, stackOf, bounds } = this;
    inUse.fill(0, 0, subjects.length);
    const pages = this.shadow.memory.findIdentities(inUse);
    for (const shadow of this.cpu.shadows) inUse[identityIn(shadow)] = 1;
    for (const holder of this.holders) for (const identity of holder()) inUse[identity] = 1;

    let count = 0;
    for (let identity = 0; identity < subjects.length; identity++) {
      // A live block's only pointer may be in a register that translated code has not stored yet.
      if (subjects[identity] instanceof Block && bounds.endOf(identity) !== bounds.startOf(identity))
        inUse[identity] = 1;
      if (inUse[identity] === 0) continue;
      inUse[stackOf[identity]] = 1;
      count++;
    }
    const limit = Math.min(Math.max(3 * count, pages * IDENTITIES_PER_PAGE), MOST_IDENTITIES);
    while (subjects.length < limit) subjects.push(undefined);
    this.next = FIRST_IDENTITY;
    this.refusals = 2 * count > subjects.length ? MOST_IDENTITIES : 0;
  }
}
