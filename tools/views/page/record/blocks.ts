import type { Pid } from "../../../../kernel/include/types.ts";
import type { Site } from "../../../findings/site.ts";
import { readProcess } from "../../../state/processes.ts";
import { stackOf } from "../../../state/ranges.ts";
import type { Target } from "../../../state/target.ts";
import { MOST, type UsedBlock } from "../model.ts";
import { MOST_WORDS } from "../words.ts";
import type { Stage } from "./stage.ts";

/** The blocks in use. They are learnt from events, since RAM does not record them and the checker may be off. */
export class BlockWatch {
  /** Whether some block has gone unrecorded. */
  overflowed = false;
  private count = 0;

  constructor(
    private readonly target: Target,
    private readonly stage: Stage,
  ) {}

  add(block: Omit<UsedBlock, "kind">, site?: Site, labels?: string[]): void {
    if (!this.stage.get("block", block.address)) {
      if (this.count === MOST.blocks) {
        this.overflowed = true;
        return;
      }
      this.count++;
    }
    this.stage.put({ kind: "block", ...block }, site, labels);
  }

  addStackOf(pid: Pid, site?: Site): void {
    const { address, length } = stackOf(readProcess(this.target, pid));
    const labels = [...Array(Math.max(Math.min(MOST_WORDS, length >>> 2) - 1, 0)).fill(""), "STACKMAGIC"];
    this.add({ role: "stack", name: `stack ${pid}`, address, length }, site, labels);
  }

  /** freemem takes any range, so this may cut pieces out of several blocks. */
  remove(address: number, length: number): void {
    const end = address + length;
    const exact = this.stage.get("block", address);
    const candidates = exact?.facts.length === length ? [exact] : [...this.stage.things.values()];
    for (const { facts, origin } of candidates) {
      const blockEnd = facts.address + facts.length;
      if (facts.kind !== "block" || blockEnd <= address || facts.address >= end) continue;
      this.stage.drop("block", facts.address);
      this.count--;
      if (facts.address < address) this.add({ ...facts, length: address - facts.address }, origin);
      if (blockEnd > end) this.add({ ...facts, address: end, length: blockEnd - end }, origin);
    }
  }
}
