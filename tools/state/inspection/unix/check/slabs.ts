// Each slab against its cache and its frames, and the kernel's own structs against their caches.

import { hex } from "../../../../../kernel/include/hex.ts";
import { SLAB_END } from "../../../../../kernel/unix/layouts.ts";
import { compareMembers } from "../../../../base/collections.ts";
import type { Cache, Descriptor, Slab } from "../model.ts";
import type { Pages } from "../pages.ts";
import { nextOf } from "../read/allocators.ts";
import type { UnixReader } from "../reader.ts";

export function checkSlabs(
  reader: UnixReader,
  caches: readonly Cache[],
  descriptors: readonly Descriptor[],
): void {
  for (const cache of caches) {
    for (const slab of cache.slabs) {
      const fault = headerFault(reader, cache, slab) ?? framesFault(reader, cache, slab, descriptors);
      if (fault)
        reader.report("slab", slab.address, `the slab at ${hex(slab.address)}, of ${cache.name}, ${fault}`);
    }
    const taken = cache.slabs.reduce((sum, slab) => sum + slab.taken.length, 0);
    reader.checkCount(
      "slab",
      cache.address,
      `the count of objects in use in ${cache.name}`,
      cache.inUse,
      taken,
    );
  }
  const listed = new Set(caches.flatMap(({ slabs }) => slabs.map(({ address }) => address)));
  for (const { frame, address, state, order } of descriptors)
    if (state === "slab" && order !== null && !listed.has(address))
      reader.report("slab", address, `frame ${frame} starts a slab that no cache has`);
}

function headerFault(reader: UnixReader, cache: Cache, { address, list, taken }: Slab): string | undefined {
  const row = reader.row("slab", address);
  const free = cache.perSlab - taken.length;
  if (row.unsigned("slcache") !== cache.address) return `names the cache ${hex(row.unsigned("slcache"))}`;
  if (row.unsigned("slinuse") !== taken.length)
    return `counts ${row.unsigned("slinuse")} in use, but has ${taken.length}`;
  if (list !== (taken.length === 0 ? "empty" : free === 0 ? "full" : "partial"))
    return `is on the ${list} list, with ${taken.length} of ${cache.perSlab} in use`;

  // A chain that ends after exactly this many steps cannot have repeated itself.
  let [index, steps] = [row.unsigned("slfree"), 0];
  for (; steps < free && index < cache.perSlab; steps++) index = nextOf(reader, address, index);
  return steps === free && index === SLAB_END
    ? undefined
    : `does not have its ${free} free objects on one chain`;
}

function framesFault(
  reader: UnixReader,
  { order }: Cache,
  { address }: Slab,
  descriptors: readonly Descriptor[],
): string | undefined {
  const first = reader.frameAt(address) ?? 0;
  if (descriptors[first].order !== order) return `is not a block of order ${order}`;
  const odd = descriptors
    .slice(first, first + 2 ** order)
    .find(({ state, owner }) => state !== "slab" || owner !== address);
  return odd && `does not own its frame ${odd.frame}`;
}

/** A struct that is taken but unreachable has leaked. One that is reachable but free will be handed out again. */
export function checkStructs(reader: UnixReader, { memory, regions, files }: Pages): void {
  const reachable = {
    vm_region: regions.map(({ address }) => address),
    vm_object: memory.objects.map(({ address }) => address).filter((address) => !files.has(address)),
    anon_vma: regions.flatMap(({ anonVma }) => anonVma ?? []),
  };
  for (const [name, structs] of Object.entries(reachable)) {
    const slabs = memory.caches.find((cache) => cache.name === name)?.slabs ?? [];
    compareMembers(
      slabs.flatMap(({ taken }) => taken),
      structs,
      (address, verdict) => {
        const fault =
          verdict === "has"
            ? "is taken, but nothing leads to it"
            : "is in use, but its cache has not handed it out";
        reader.report("kernel-struct", address, `the ${name} at ${hex(address)} ${fault}`);
      },
    );
  }
}
