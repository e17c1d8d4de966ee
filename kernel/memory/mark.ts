// Memory marking tells whether a module has been set up since boot, whatever its variables held before. A marked
// word holds an index into `marks`, and that entry holds the word's address. No leftover value can fake both.
import type { VirtualAddress } from "../../machine/page-table.ts";
import type { Kernel } from "../core/kernel.ts";
import { MAXMARK, OK } from "../include/constants.ts";
import { marks, nmarks } from "../include/globals.ts";
import { WORD } from "../include/layouts.ts";
import type { Blocking, Status } from "../include/types.ts";
import { load, store } from "../paging/access.ts";
import { semcreate } from "../process/semaphores.ts";

/** Forgets every mark. Xinu's also takes a semaphore, which it never uses, and that shows in the IDs of later ones. */
export function markinit(kernel: Kernel): Status {
  kernel.ram.setI32(nmarks, 0);
  semcreate(kernel, 1);
  return OK;
}

/** Returns 1 or 0. */
export function* notmarked(kernel: Kernel, location: VirtualAddress): Blocking<number> {
  const { ram } = kernel;
  kernel.on.accessing?.(location, 0, WORD, "read value");
  const index = yield* load(kernel, location, WORD);
  return Number(!marks.has(index) || index >= ram.i32(nmarks) || ram.u32(marks.at(index)) !== location);
}

export function* mark(kernel: Kernel, location: VirtualAddress): Blocking<Status> {
  if (!(yield* notmarked(kernel, location))) return OK;
  const { ram } = kernel;
  const index = ram.i32(nmarks);
  if (!marks.has(index)) return kernel.refuse(`all ${MAXMARK} marks are in use`);
  ram.setI32(nmarks, index + 1);
  ram.setU32(marks.at(index), location);
  kernel.on.accessing?.(location, 0, WORD, "write value");
  yield* store(kernel, location, WORD, index);
  return OK;
}
