// Tools need the layout and the heap's bounds before a run starts, but without debug information only the running
// kernel shows them. So it is first booted, unseen, on a machine of its own, until it has made its first process.
// With debug information, its first call for memory is far enough.

import { MIB } from "../../kernel/core/config.ts";
import { WORD } from "../../kernel/include/layouts.ts";
import { ESP } from "../../machine/cpu/registers.ts";
import type { VirtualAddress } from "../../machine/page-table.ts";
import type { Pc } from "../../machine/pc/pc.ts";
import { PcStop } from "../../machine/pc/stop.ts";
import type { Bounds } from "../state/free-list.ts";
import { FreeListWalk } from "../state/free-list.ts";
import type { Layout } from "../state/layout.ts";
import type { Tables } from "../state/target.ts";
import type { KernelFile } from "./kernel-file.ts";
import { functionNamed, powerOnWith } from "./kernel-file.ts";
import { declaredStructs, earlyLayout, hasEveryStruct, layoutOf } from "./layout.ts";

/** Stock Xinu needs about a million steps, and its drivers' delays may take a hundred times that. */
const MOST_STEPS = 400_000_000;
const MOST_IDLE_MILLISECONDS = 2000;
const STEPS_PER_TURN = 100_000;
const FIRMWARE = 0xe0000;

export const ALLOCATORS = ["getmem", "getstk"];

export interface Rehearsal {
  readonly layout: Layout;
  /** The free blocks when the kernel first allocates. */
  readonly heap: readonly Bounds[];
  /** If `meminit` has put the kernel's own image on the free list: the instruction that wrote a header there. */
  readonly imageFreedAt: VirtualAddress | undefined;
}

export function rehearse(file: KernelFile, maxSteps: number): Rehearsal {
  const { code } = file;
  const declared = declaredStructs(code);
  const pc = powerOnWith(file, 0, () => {});
  const { cpu, mmu } = pc.machine;
  const [create, allocators] = [
    functionNamed(code, "create"),
    ALLOCATORS.flatMap((name) => functionNamed(code, name) ?? []),
  ];
  const finish = (): never => {
    throw new PcStop("shutdown");
  };

  cpu.onTranslate = (address): void => {
    const isWild = address < code.start ? address < FIRMWARE : address >= Math.max(code.image.end, MIB);
    if (isWild) finish();
  };

  let heap: Bounds[] | undefined;
  let hasImage = false;
  let writer: VirtualAddress | undefined;
  mmu.addWatcher({
    watches: (page): boolean => page === code.start,
    access: (address, _, write): void => {
      if (write && address === code.start) writer ??= cpu.eip;
    },
  });
  for (const allocator of allocators)
    cpu.addProbe(allocator, () => {
      if (heap) return;
      ({ heap, hasImage } = freeBlocks({ ram: pc.ram, layout: earlyLayout(code, pc.ram, declared) }));
      if (create === undefined || hasEveryStruct(declared)) finish();
    });
  if (create !== undefined)
    cpu.addProbe(create, () => {
      const slot = mmu.peek(cpu.registers[ESP], false);
      if (pc.ram.contains(slot, WORD)) cpu.addProbe(pc.ram.u32(slot), finish);
    });

  if (file.isPlain && (create !== undefined || allocators.length > 0))
    runFor(pc, Math.min(MOST_STEPS, maxSteps || Infinity));
  return {
    layout: layoutOf(code, pc.ram, declared),
    heap: heap ?? [],
    imageFreedAt: hasImage ? (writer ?? code.start) : undefined,
  };
}

function runFor(pc: Pc, steps: number): void {
  const { machine } = pc;
  try {
    for (let idle = 0; machine.steps < steps && idle < MOST_IDLE_MILLISECONDS; )
      if (pc.run(machine.steps + STEPS_PER_TURN) && ++idle) pc.skip();
  } catch (thrown) {
    if (!(thrown instanceof PcStop)) throw thrown;
  }
}

function freeBlocks(target: Tables): { heap: Bounds[]; hasImage: boolean } {
  const heap: Bounds[] = [];
  if (!target.layout.variables.memlist) return { heap, hasImage: false };
  const walk = new FreeListWalk(target);
  while (walk.advance() && !walk.isOutOfOrder && walk.end <= target.ram.size)
    heap.push({ start: walk.address, end: walk.end });
  return { heap, hasImage: walk.hasMetImage };
}
