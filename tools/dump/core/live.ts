import { KERNEL_VARIABLES } from "../../../kernel/include/abi.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { isTaken } from "../../../kernel/paging/bitmap.ts";
import type { SourceFrame } from "../../binary/symbols/source-frame.ts";
import type { Dump, DumpSymbol, RunRecord } from "../../state/dump.ts";
import type { LiveTarget } from "../../state/target.ts";
import { fileBlockCount } from "../../state/unix-layout.ts";
import type { WatchedRun } from "../../watch/watched-run.ts";

/** A machine as it is now. RAM and swap are not copied, so the view is good only until the run goes on. */
export function liveDump(
  { target, findings, pools, checker }: WatchedRun,
  reason: string,
): Dump & { run: RunRecord } {
  const { ram, layout, cr3, tableFormat } = target;
  return {
    format: "xinu-mem",
    ram,
    layout,
    symbols: symbolsOf(target),
    assumptions: [],
    cr3,
    tableFormat,
    backtrace: (pid: Pid): readonly SourceFrame[] => target.backtrace(pid),
    run: {
      reason,
      milliseconds: target.milliseconds,
      config: target.settings,
      findings: [...findings.all],
      pools: [...pools.values()].sort((a, b) => a.id - b.id),
      allocations: checker?.allocations() ?? null,
      ...diskOf(target),
    },
  };
}

function symbolsOf({ code }: LiveTarget): DumpSymbol[] {
  const symbols = code ? code.elf.symbols.filter(({ kind }) => kind !== "other") : KERNEL_VARIABLES;
  return symbols
    .map(({ name, address, size }) => ({ name, address, size }))
    .sort((a, b) => a.address - b.address);
}

/** The disk has swap first, and then the files. A damaged table can have sent a write to a block of neither. */
function diskOf({
  ram,
  machine,
  layout: { paging, unix },
}: LiveTarget): Pick<RunRecord, "swap" | "fileBlocks"> {
  const slots = { base: paging?.areas.swapBitmap.address ?? 0, length: paging?.swapSlots ?? 0 };
  const blocks = [...machine.disk.eventualBlocks()]
    .filter(([block]) => Number.isInteger(block) && block >= 0)
    .sort(([a], [b]) => a - b);
  const swap = new Map(blocks.filter(([block]) => block < slots.length && isTaken(ram, slots, block)));
  if (!unix) return { swap };
  const ofFiles = blocks.filter(
    ([block]) => block >= slots.length && block < slots.length + fileBlockCount(unix),
  );
  return { swap, fileBlocks: new Map(ofFiles.map(([block, bytes]) => [block - slots.length, bytes])) };
}
