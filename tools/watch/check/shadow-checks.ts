import { NULLPROC } from "../../../kernel/include/constants.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import { isPosix } from "../../../kernel/unix/posix/kintab.ts";
import type { Instruction } from "../../../machine/cpu/instruction.ts";
import type { VirtualAddress } from "../../../machine/page-table.ts";
import type { Hint, Monitor } from "../../../machine/shadow/monitor.ts";
import { isSurelyUnset, type ShadowWord, UNSET } from "../../../machine/shadow/rules.ts";
import type { Shadow } from "../../../machine/shadow/shadow.ts";
import type { Code, LiveTarget } from "../../state/target.ts";
import type { Accesses, Pointers } from "./accesses.ts";
import { BlockPointers } from "./block-pointers.ts";
import { overlappingCopy } from "./copies.ts";
import { markFreshPages } from "./fresh-pages.ts";
import { Identities } from "./identities.ts";
import { KernelCalls } from "./kernel-calls.ts";
import type { Ledger } from "./ledger.ts";
import type { Trust } from "./own-code/trust.ts";
import type { Reports } from "./reports.ts";
import { UnsetValues } from "./unset-values.ts";
import { FramePlans } from "./variables/frame-plans.ts";
import { Frames } from "./variables/frames.ts";
import { Globals } from "./variables/globals.ts";
import { looksUnoptimised } from "./variables/unoptimised.ts";

/** The part of the checker that only machine code has. It answers the machine's questions about shadows. */
export class ShadowChecks implements Monitor, Pointers {
  readonly identities: Identities;
  readonly blocks: BlockPointers;
  readonly frames: Frames;
  private readonly unset: UnsetValues;
  readonly calls: KernelCalls;
  readonly namesPools: boolean;
  private readonly plans: FramePlans;
  private readonly isAllUnoptimised: boolean;
  private readonly globals: Globals;

  constructor(
    private readonly target: LiveTarget,
    code: Code,
    private readonly shadow: Shadow,
    ledger: Ledger,
    private readonly reports: Reports,
    private readonly accesses: Accesses,
    private readonly trust: Trust | undefined,
  ) {
    const identities = new Identities(shadow, target.machine.cpu);
    this.identities = identities;
    this.blocks = new BlockPointers(target, ledger, identities);
    this.frames = new Frames(target, shadow, identities, ledger, this.blocks);
    this.unset = new UnsetValues(reports, identities);
    this.calls = new KernelCalls(target, shadow, ledger, this.blocks, this.unset, identities);
    this.plans = new FramePlans(target.machine, code, identities, target.isWholeKernel);
    this.globals = new Globals(target, code, shadow, identities, this.plans);
    this.namesPools = this.globals.names("buftab");
    this.isAllUnoptimised = target.isWholeKernel && !code.elf.hasDebugInformation && looksUnoptimised(code);
    accesses.pointers = this;
    if (isPosix(code.image)) markFreshPages(target, shadow, ledger);
  }

  hintFor(eip: VirtualAddress, instruction: Instruction): Hint | undefined {
    const local = this.plans.hintFor(eip, instruction);
    const global = this.globals.hintFor(eip, instruction);
    const hint = local && global ? { ...local, ...global } : (local ?? global);
    return this.trust?.covers(eip) ? { ...hint, needsNoCheck: true } : hint;
  }

  isSafe(page: VirtualAddress, write: boolean): boolean {
    return this.accesses.addresses.isSafe(page, write);
  }

  access(address: VirtualAddress, size: number, write: boolean, pointer: ShadowWord): void {
    if ((pointer & UNSET) !== 0) this.decides(pointer, "address");
    if (this.accesses.check({ address, size, write }, pointer) && !write)
      this.unset.excuse(this.shadow.peek(address, 1));
  }

  decides(shadow: ShadowWord, what: "branch" | "address"): void {
    if (!this.unset.isNews(shadow)) return;
    // An optimiser may test a whole word for the sake of the part that is set, or make the second test of an `&&` first.
    const { eip } = this.target.machine.cpu;
    const isSure = what === "address" || (isSurelyUnset(shadow) && this.plans.isInLibrary(eip));
    if (!isSure && !this.isAllUnoptimised && this.plans.isOptimised(eip)) return;
    this.unset.report(
      shadow,
      `${what === "branch" ? "a branch" : "an address"} depends on a value that was never set`,
    );
  }

  enter(number: number, base: VirtualAddress): void {
    const plan = this.plans.all[number];
    if ((plan.onlyBase ?? base) === base) this.frames.enter(plan, base);
    // As it boots, stock Xinu fills its RAM disk by an overlapping copy, on purpose.
    const overlap =
      plan.copies &&
      this.target.currentPid !== NULLPROC &&
      overlappingCopy(this.target.machine, plan.name, base + 2 * WORD);
    if (overlap) this.reports.add(overlap);
  }

  leave(base: VirtualAddress): void {
    this.frames.leave(base);
  }
}
