import type { Pid } from "../../../../kernel/include/types.ts";
import { ESP, Slot } from "../../../../machine/cpu/registers.ts";
import type { VirtualAddress } from "../../../../machine/page-table.ts";
import { EVERYONE } from "../../../../machine/shadow/bounds.ts";
import { type Identity, PLAIN, pointerTo } from "../../../../machine/shadow/rules.ts";
import type { Shadow } from "../../../../machine/shadow/shadow.ts";
import { rowOf } from "../../../state/tables.ts";
import type { LiveTarget } from "../../../state/target.ts";
import { Block } from "../block.ts";
import type { BlockPointers } from "../block-pointers.ts";
import { type Identities, NO_IDENTITY, NO_ONE, ownerFor } from "../identities.ts";
import type { Ledger } from "../ledger.ts";
import type { FramePlan, LocalExtent } from "./frame-plan.ts";

/** A process's stack, and the frames on it that have identities. */
class Stack {
  depth = 0;
  /** By depth: each frame's base, its first identity, and how many it has. */
  bases: VirtualAddress[] = [];
  firsts: Identity[] = [];
  counts: number[] = [];

  constructor(
    readonly bottom: VirtualAddress,
    /** That of its block, unless it is private. */
    readonly identity: Identity,
    readonly owner: number,
  ) {}

  *identities(): Generator<Identity> {
    for (let frame = 0; frame < this.depth; frame++)
      for (let i = 0; i < this.counts[frame]; i++) yield this.firsts[frame] + i;
  }
}

/** No frame has this base. */
const NO_BASE = 1;

/** Follows the calls of each process. It gives a frame's variables their identities, and ends them at the return. */
export class Frames {
  private readonly stacks: (Stack | undefined)[] = [];
  private readonly none = new Stack(0, NO_IDENTITY, EVERYONE);
  private current = this.none;
  private readonly state: Int32Array;

  constructor(
    private readonly target: LiveTarget,
    private readonly shadow: Shadow,
    private readonly identities: Identities,
    ledger: Ledger,
    blocks: BlockPointers,
  ) {
    this.state = target.machine.cpu.state;
    identities.keep(() =>
      this.stacks.flatMap((stack) => (stack ? [stack.identity, ...stack.identities()] : [])),
    );
    target.listen({
      created: (pid): void => {
        const block = ledger.sharedBlockAt(rowOf(target, "proctab", pid).unsigned("prstkbase"));
        if (block?.live) blocks.pointerTo(block);
        this.stacks[pid] = new Stack(block?.start ?? 0, block?.identity ?? NO_IDENTITY, EVERYONE);
      },
      stackMapped: (pid, bottom): void => {
        shadow.bounds.hasOwners = true;
        this.stacks[pid] = new Stack(bottom, NO_IDENTITY, ownerFor(pid));
        if (pid === target.currentPid) this.resume(pid);
      },
      forked: (parent, child): void => {
        const stack = this.stacks[parent];
        if (!stack || stack.owner === EVERYONE) return;
        const { bottom, depth, bases, firsts, counts } = stack;
        const frames = { depth, bases: [...bases], firsts: [...firsts], counts: [...counts] };
        this.stacks[child] = Object.assign(new Stack(bottom, NO_IDENTITY, ownerFor(child)), frames);
      },
      ending: (pid): void => {
        const stack = this.stacks[pid];
        if (!stack) return;
        for (const identity of stack.identities()) shadow.bounds.revoke(identity, stack.owner && NO_ONE);
        stack.depth = 0;
      },
      switched: (_, to): void => this.resume(to),
    });
  }

  enter({ marks, extents }: FramePlan, base: VirtualAddress): void {
    const { current: stack, identities, shadow } = this;
    for (let i = 0; i < marks.length; i++) {
      // What lies below the stack is someone else's, until the program really writes there.
      const start = Math.max(base + marks[i].offset, stack.bottom);
      shadow.mark(start, base + marks[i].offset + marks[i].length - start, marks[i].shadow);
    }
    const first = extents.length === 0 ? NO_IDENTITY : identities.take(extents.length);
    if (first === NO_IDENTITY) return;
    for (let i = 0; i < extents.length; i++) {
      identities.assign(first + i, extents[i]);
      identities.stackOf[first + i] = stack.identity;
      shadow.bounds.grant(first + i, base + extents[i].start, base + extents[i].end, stack.owner);
    }
    // Frames that were left without a return are forgotten, and their variables stay valid.
    while (stack.depth > 0 && stack.bases[stack.depth - 1] <= base) stack.depth--;
    stack.bases[stack.depth] = base;
    stack.firsts[stack.depth] = first;
    stack.counts[stack.depth++] = extents.length;
    this.tellCpuOfTopFrame();
  }

  leave(base: VirtualAddress): void {
    const stack = this.current;
    while (stack.depth > 0 && stack.bases[stack.depth - 1] < base) stack.depth--;
    if (stack.depth > 0 && stack.bases[stack.depth - 1] === base) {
      const frame = --stack.depth;
      for (let i = 0; i < stack.counts[frame]; i++)
        this.shadow.bounds.revoke(stack.firsts[frame] + i, stack.owner);
    }
    this.tellCpuOfTopFrame();
  }

  /** The frame of a local variable. A `foreign` one is on the private stack of another process. */
  lookUp(
    identity: Identity,
    extent: LocalExtent,
  ): { state: "live" | "ended" | "foreign"; base: VirtualAddress; stack: Block | undefined } {
    const { bounds } = this.shadow;
    const { current, identities } = this;
    const [start, owner] = [bounds.startOf(identity), bounds.ownerOf(identity)];
    const base = (start - extent.start) >>> 0;
    const block = identities.subjectOf(identities.stackOf[identity]);
    const stack = block instanceof Block ? block : undefined;
    const frame = current.firsts.lastIndexOf(
      identity - extent.plan.extents.indexOf(extent),
      current.depth - 1,
    );
    // After a fork, two processes have a frame with these identities, and the bounds serve one at a time.
    if (owner !== EVERYONE && current.depth > 0 && frame >= 0)
      bounds.grant(identity, start, base + extent.end, current.owner);
    else if (owner !== EVERYONE && owner !== current.owner) return { state: "foreign", base, stack };
    return { state: bounds.endOf(identity) === start ? "ended" : "live", base, stack };
  }

  private resume(pid: Pid): void {
    const { cpu } = this.target.machine;
    this.current = this.stacks[pid] ?? this.none;
    cpu.owner = ownerFor(pid);
    cpu.shadows[ESP] = pointerTo(this.current.identity);
    this.tellCpuOfTopFrame();
  }

  private tellCpuOfTopFrame(): void {
    const { depth, bases, firsts } = this.current;
    this.state[Slot.frameBase] = depth > 0 ? bases[depth - 1] : NO_BASE;
    this.state[Slot.frame] = depth > 0 ? pointerTo(firsts[depth - 1]) : PLAIN;
  }
}
