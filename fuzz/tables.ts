import { observe } from "../kernel/core/events.ts";
import type { Kernel } from "../kernel/core/kernel.ts";
import { GLOBALS_END, GLOBALS_START, memlist } from "../kernel/include/globals.ts";
import { WORD } from "../kernel/include/layouts.ts";
import type { Address } from "../kernel/include/types.ts";
import { framehash } from "../kernel/unix/state.ts";
import { store } from "./assemble.ts";
import { CallWriter } from "./call-writer.ts";
import { hostForCalls, withBodies } from "./host.ts";
import { finishWatched, startRun } from "./machine.ts";
import { damaged, usedWords } from "./mutate.ts";
import type { Random } from "./random.ts";

/** Enough of a large table to take in the rows that a short run uses. */
const MOST_BYTES = 0x20000;

/** Random calls, between which the program writes into the kernel's tables. */
export async function tables(random: Random): Promise<string> {
  const host = await hostForCalls(random);
  const stray = host.addressOf("stray");
  const write = store({ from: stray, plus: 0 }, { from: stray + WORD, plus: 0 });
  const program = withBodies(host, new CallWriter(random, host, () => write).bodies());
  const run = startRun(random, program, host.profile);

  // The target is chosen as the run goes, from the words that are in use by then.
  const { ram, on } = run.kernel;
  const rarity = random.pick([3, 12, 40]);
  observe(on, {
    returned: (): void => {
      ram.setU32(stray, 0);
      if (!random.oneIn(rarity)) return;
      const [start, end] = random.pick(areasOf(run.kernel));
      const used = usedWords(ram.view, start, Math.min(end, start + MOST_BYTES, ram.size));
      if (used.length === 0) return;
      const target = random.pick(used) + random.pick([0, 0, 0, WORD, -WORD]);
      ram.setU32(stray, target);
      ram.setU32(stray + WORD, damaged(random, ram.view, target, used));
    },
  });
  return finishWatched(random, run);
}

function areasOf({ map, ram, profile, config }: Kernel): (readonly [Address, Address])[] {
  const { ctxtab, vmtab, frametab, ptcounts, policyState, frames, pageTables, vmemblks } = map;
  const tables = [
    ctxtab,
    vmtab,
    frametab,
    ptcounts,
    policyState,
    frames.items,
    pageTables.items,
    vmemblks.items,
  ];
  const bitmaps = [frames.taken, pageTables.taken, vmemblks.taken, map.swapSlots];
  const firstFree = ram.u32(memlist);
  const own: [Address, Address] = [
    map.profileState,
    map.profileState + ((config.unix ? 0 : profile.stateBytes(config)) || framehash.offset),
  ];
  return [
    [GLOBALS_START, GLOBALS_END],
    [GLOBALS_START, memlist + 0x400],
    [GLOBALS_END - 0x80, GLOBALS_END],
    [firstFree - 0x400, firstFree + 8],
    ...tables.map(({ base, end }) => [base, end] as const),
    ...bitmaps.map(({ base }) => [base, base + 8] as const),
    own,
    // Under Unix, the frames hold the slabs, and so the regions and objects.
    ...(config.unix
      ? [own, own, [own[1], Infinity] as const, ...Array(4).fill([frames.items.base, frames.items.end])]
      : []),
  ];
}
