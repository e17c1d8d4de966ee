// Translates a block: a tree of instructions with one entry. It follows jumps, calls and their returns, and
// takes each branch the way that it has mostly gone, or both ways if both are common.
import { PAGE_SHIFT } from "../../ram.ts";
import type { Site } from "../code-cache.ts";
import { Exit } from "../exit.ts";
import { type Instruction, NO_REGISTER } from "../instruction.ts";
import { REGISTER_NAMES } from "../registers.ts";
import { CONTINUE, isBelowFloor, type Observers, type StackMove } from "./emitter.ts";
import { ShortcutEmitter } from "./shortcut-emitter.ts";
import type { StackWindow } from "./stack-window.ts";

/** What a region returns when the instruction at EIP must run as a step. */
export const GIVE_UP = -2;
/** Within a region: the meter has too few steps left for the next block. */
export const SHORT_OF_STEPS = -3;

/** One variable, `meter`, holds the steps that a region has left and, in this many low bits, its TLB hits. */
export const METER_SHIFT = 16;

/** A block needs the steps of its longest path, so up to this many run singly at the end of a budget. */
export const MAX_PATH = 80;
/** From this length a path ends at its next jump, where another block is more likely to start anyway. */
const LONG_PATH = 40;
/** A loop is translated again, in line, until it has this many instructions. */
const SHORT_LOOP = 16;
const MAX_FORKS = 3;
/** A block follows the rarer way of a branch too, if it has had this share of the runs. */
const COMMON = 1 / 4;

/** What a block needs of the region around it. Addresses are signed. */
export interface Surroundings {
  observers: Observers;
  /** Nothing, if the bytes there are not for the region to translate. */
  instructionAt(address: number): Instruction | undefined;
  /** Such an instruction may start a block, but the only way to it is through the dispatcher. */
  hasProbe(address: number): boolean;
  /** Records that a block has translated such an instruction. */
  include(address: number): void;
  /** False if the region has the instruction already, and no room for more copies. */
  hasRoomFor(address: number): boolean;
  /** The history of an instruction that has been included. */
  siteAt(address: number): Site;
  /** A variable: whether the CPU may go on to the page of such an instruction without a fetch through the MMU. */
  canEnterPage(address: number): string;
  /** Statements that continue at a block, if there is one. Called only when all the blocks are known. */
  goTo(from: Block, address: number): string | undefined;
}

/**
 * V8 throws away optimized JavaScript when it meets arithmetic that it has never run. So wherever a path may end,
 * the arithmetic comes before the test, and what comes after it only assigns and jumps.
 */
export class Block extends ShortcutEmitter {
  /** Where the block can lead. */
  readonly successors: number[] = [];
  private eip: number;
  /** Where the path goes on after this instruction; nowhere, once it has ended. */
  private following: number | undefined;
  private longestPath = 0;
  /** Where the lines of an instruction begin that only a step can run. */
  private deadFrom: number | undefined;
  /** A line that is kept free before the instruction being translated, and how to give up there. */
  private opening = { line: 0, giveUp: "" };
  /** The registers that are set on the way round to the start, if the block is a loop. */
  private changedInLoop: Set<number> | undefined;
  /** The windows on a register that still has the value it had at the start, with that register. */
  private readonly earlyWindows = new Map<StackWindow, number>();

  constructor(
    readonly start: number,
    private readonly region: Surroundings,
  ) {
    super(region.observers);
    this.eip = start;
    this.following = start;
    this.finishPath();
  }

  override source(): string {
    const checks = [...this.earlyWindows.keys()]
      .filter((window) => this.isInvariant(window))
      .map((window) => window.check(leaving(GIVE_UP, this.start, 0)));
    const body = this.changedInLoop ? `again: for (;;) {\n${super.source()}\n}` : super.source();
    return ["{", this.checkMeter(), ...checks, body, "}"].join("\n");
  }

  private checkMeter(): string {
    return `if (meter < ${this.longestPath << METER_SHIFT}) ${leaving(SHORT_OF_STEPS, this.start, 0)}`;
  }

  private finishPath(): void {
    while (this.following !== undefined) this.extend(this.following);
  }

  private extend(address: number): void {
    const { steps } = this.path;
    const mayGoOn = steps === 0 || (steps < MAX_PATH && !this.region.hasProbe(address));
    const instruction = mayGoOn ? this.region.instructionAt(address) : undefined;
    if (instruction) {
      this.region.include(address);
      if (!inOnePage(this.eip, address))
        this.line(`if (!${this.region.canEnterPage(address)}) ${this.leave(CONTINUE, address)}`);
      const last = (address + instruction.length - 1) | 0;
      if (!inOnePage(address, last))
        this.line(`if (!${this.region.canEnterPage(last)}) ${this.leave(GIVE_UP, address)}`);
      this.eip = address;
      this.following = (address + instruction.length) | 0;
      this.longestPath = Math.max(this.longestPath, ++this.path.steps);
      this.path.earlierHits = this.path.hits;
      const { hint, lostBets } = this.region.siteAt(address);
      this.lostBets = lostBets;
      this.opening = { line: this.lines.push("") - 1, giveUp: this.giveUp() };
      this.emit(instruction, hint);
      this.checkStack();
      this.lines.length = this.deadFrom ?? this.lines.length;
      this.deadFrom = undefined;
    } else this.goTo(address);
  }

  protected address(distance: number): string {
    return `${(this.eip + distance) | 0}`;
  }

  private get nextAddress(): number {
    return (this.eip + this.length) | 0;
  }

  /** Even a call that is never made slows the code around it, so a step tells of the new low where that can be foreseen. */
  protected override checkFloor(move: StackMove): void {
    const { line, giveUp } = this.opening;
    if (move.from === NO_REGISTER) super.checkFloor(move);
    else this.lines[line] = `if (${isBelowFloor(`${REGISTER_NAMES[move.from]} + ${move.offset}`)}) ${giveUp}`;
  }

  protected checkWindow(window: StackWindow, base: number): void {
    if (!this.path.changed.has(base)) this.earlyWindows.set(window, base);
    const giveUp = this.giveUp();
    this.lines.push(() => (this.isInvariant(window) ? "" : window.check(giveUp)));
  }

  /** Whether a window is the same each time round the loop, so that it needs checking only once. */
  private isInvariant(window: StackWindow): boolean {
    const base = this.earlyWindows.get(window);
    return base !== undefined && this.changedInLoop?.has(base) === false;
  }

  jump(distance: number, condition?: string): void {
    const next = this.nextAddress;
    const target = (next + distance) | 0;
    const { taken, notTaken } = this.region.siteAt(this.eip);
    if (condition === undefined) this.jumpTo(target);
    else {
      const [likely, unlikely] = taken > notTaken ? [target, next] : [next, target];
      const follows = Math.min(taken, notTaken) > COMMON * (taken + notTaken) && this.path.forks < MAX_FORKS;
      if (follows) this.path.forks++;
      this.branch(taken > notTaken ? `!(${condition})` : condition, () =>
        follows ? this.jumpTo(unlikely) : this.goTo(unlikely),
      );
      this.jumpTo(likely);
    }
  }

  /** On a condition, takes a path of its own, which `begin` directs. */
  private branch(condition: string, begin: () => void): void {
    // The lines of an instruction that runs alone are dropped, so they must not hold other instructions.
    if (this.deadFrom !== undefined) return;
    this.updateMeter();
    const { path, eip, length, following, flagKind, lostBets, committed, track } = this;
    const resumeTracking = track?.pause();
    this.path = path.copy();
    this.line(`if (${condition}) {`);
    begin();
    this.finishPath();
    this.line("}");
    Object.assign(this, { path, eip, length, following, flagKind, lostBets, committed });
    resumeTracking?.();
  }

  /** A jump backwards most often closes a loop, whose head is better as the start of a block. */
  private jumpTo(address: number): void {
    const unrolls = address === this.start && this.path.steps < SHORT_LOOP && this.path.forks === 0;
    if (address <= this.eip && !unrolls) this.goTo(address);
    else this.follow(address);
  }

  private follow(address: number, leave?: string): void {
    if (this.path.steps < LONG_PATH && this.region.hasRoomFor(address)) this.following = address;
    else this.goTo(address, leave);
  }

  override call(distance: number): void {
    this.checkStack();
    this.follow((this.nextAddress + distance) | 0);
  }

  override expectReturn(): void {
    this.path.calls.push(this.nextAddress);
  }

  override returnTo(target: string): void {
    this.jumpIndirect(target, this.path.calls.pop());
  }

  /** The path goes on if there is one likely target: the caller, or the only place ever jumped to. */
  jumpIndirect(target: string, caller?: number): void {
    const likely = caller === undefined ? this.region.siteAt(this.eip).targets : [caller];
    this.checkStack();
    this.updateMeter();
    const note = `transfer = ${this.eip};`;
    const leave = `{ ${note} ${this.leave(CONTINUE, target)} }`;
    if (likely.some((address) => !inOnePage(this.eip, address))) this.line(note);
    if (likely.length === 1 && this.region.instructionAt(likely[0])) {
      if (target !== `${likely[0]}`) this.line(`if (${target} !== ${likely[0]}) ${leave}`);
      if (caller === undefined) this.follow(likely[0], leave);
      else this.following = caller;
    } else {
      const tests = likely.map((address) => this.value(`${target} === ${address}`));
      for (const [i, address] of likely.entries()) this.branch(tests[i], () => this.goTo(address, leave));
      this.line(leave);
      this.following = undefined;
    }
  }

  stop(exit: Exit, condition?: string): void {
    this.checkStack();
    const leave = this.leave(exit, this.next);
    this.line(condition === undefined ? leave : `if (${condition}) ${leave}`);
    if (condition === undefined) this.resumeLater();
  }

  failIf(condition: string): void {
    this.line(`if (${condition}) ${this.abandon(Exit.Exception, this.path.hits)}`);
  }

  skipIf(condition: string): void {
    this.branch(condition, () => this.goTo(this.nextAddress));
  }

  override runAlone(): void {
    this.line(this.giveUp());
    this.deadFrom ??= this.lines.length;
    this.resumeLater();
  }

  private resumeLater(): void {
    this.successors.push(this.nextAddress);
    this.following = undefined;
  }

  /** Ends the path at a block, or does `leave` if the region has none there. */
  private goTo(address: number, leave?: string): void {
    const { eip, path, region } = this;
    this.successors.push(address);
    this.following = undefined;
    this.updateMeter();
    leave ??= this.leave(CONTINUE, address);
    if (region.hasProbe(address)) {
      this.line(leave);
      return;
    }
    if (address === this.start)
      this.changedInLoop = new Set([...(this.changedInLoop ?? []), ...path.changed]);
    this.lines.push(() => {
      // Reading the meter at the top of a loop would keep the flags alive all the way round, just for that exit.
      const jump =
        address === this.start ? `${this.checkMeter()} continue again;` : region.goTo(this, address);
      if (jump === undefined) return leave;
      return inOnePage(eip, address) ? jump : `if (!${region.canEnterPage(address)}) ${leave} ${jump}`;
    });
  }

  /** Counts the instructions so far, this one included. */
  private updateMeter(): void {
    const cost = this.unmetered(this.path.steps);
    if (cost !== 0) this.line(`meter = meter - ${cost} | 0;`);
    this.path.metered += cost;
  }

  private unmetered(steps: number, hits: number = this.path.hits): number {
    return (steps << METER_SHIFT) - hits - this.path.metered;
  }

  /** The step will count this instruction's hits. */
  protected giveUp(): string {
    return this.abandon(GIVE_UP, this.path.earlierHits);
  }

  /** Leaves the region with this instruction not done. */
  private abandon(outcome: number, hits: number): string {
    return leaving(outcome, this.eip, this.unmetered(this.path.steps - 1, hits));
  }

  /** Leaves the region with this instruction done. */
  private leave(outcome: number, next: number | string): string {
    return leaving(outcome, next, this.unmetered(this.path.steps));
  }
}

function leaving(outcome: number, next: number | string, unmetered: number): string {
  const report = outcome === GIVE_UP ? "" : ` outcome = ${outcome};`;
  return `{ next = ${next};${unmetered === 0 ? "" : ` unmetered = ${unmetered};`}${report} break leave; }`;
}

function inOnePage(one: number, other: number): boolean {
  return (one ^ other) >>> PAGE_SHIFT === 0;
}
