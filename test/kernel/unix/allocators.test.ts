import fc from "fast-check";
import { expect, test } from "vitest";
import { NBPG, OK, SYSERR, ZONE_DMA, ZONE_HIGH, ZONE_NORMAL } from "xinu-mem";
import { range, unix } from "./machine.ts";

const MIB = 1 << 20;
const FRAMES = 4 * MIB;

test("a block is aligned and unshared, and is refused only if no aligned run is free", () => {
  const step = fc.record({ frees: fc.boolean(), order: fc.nat(4), pick: fc.nat() });
  const property = fc.property(fc.array(step, { minLength: 100, maxLength: 150 }), (steps) => {
    // The frames start and end off any large boundary.
    const xinu = unix({ memory: FRAMES + 3 * NBPG, frames: 42 });
    const free = new Set(range(42).map((frame) => 3 + frame));
    const run = (first, order) => range(1 << order).map((i) => first + i);
    const taken = [];
    for (const { frees, order, pick } of steps) {
      if (frees && taken.length > 0) {
        const [[first, size]] = taken.splice(pick % taken.length, 1);
        expect(xinu.free_pages(FRAMES + first * NBPG, size)).toBe(OK);
        for (const frame of run(first, size)) free.add(frame);
        continue;
      }
      const places = range(64 >> order)
        .map((i) => i << order)
        .filter((first) => run(first, order).every((frame) => free.has(frame)));
      const address = xinu.alloc_pages(ZONE_NORMAL, order);
      expect(address === SYSERR).toBe(places.length === 0);
      if (address === SYSERR) continue;
      const first = (address - FRAMES) / NBPG;
      expect(places).toContain(first);
      taken.push([first, order]);
      for (const frame of run(first, order)) free.delete(frame);
    }
    expect(xinu.vmstat("freeFrames")).toBe(free.size);
  });
  fc.assert(property, { seed: 3, numRuns: 10 });
});

test("a request falls back to lower zones, and never to a higher one", () => {
  const xinu = unix({ frames: 12, dmaLimit: FRAMES + 4 * NBPG, normalLimit: FRAMES + 8 * NBPG });
  const take = (zone) => {
    const address = xinu.alloc_pages(zone, 1);
    return address === SYSERR ? "none" : ["dma", "normal", "high"][Math.floor((address - FRAMES) / NBPG / 4)];
  };
  const zones = [
    ZONE_HIGH,
    ZONE_NORMAL,
    ZONE_NORMAL,
    ZONE_NORMAL,
    ZONE_DMA,
    ZONE_NORMAL,
    ZONE_HIGH,
    ZONE_HIGH,
  ];
  expect(zones.map(take)).toEqual(["high", "normal", "normal", "dma", "dma", "none", "high", "none"]);
  expect([xinu.vmstat("zoneFallbacks"), xinu.alloc_pages(ZONE_DMA, 11), xinu.alloc_pages(3, 0)]).toEqual([
    1,
    SYSERR,
    SYSERR,
  ]);
});

test("by default the zones end at 16 MiB and 896 MiB, and the first two can be used through pointers", () => {
  const xinu = unix({ frames: (904 * MIB - FRAMES) / NBPG });
  const [dma, normal, high] = [ZONE_DMA, ZONE_NORMAL, ZONE_HIGH].map(
    (zone) => xinu.alloc_pages(zone, 10) / MIB,
  );
  expect([dma < 16, normal >= 16 && normal < 896, high >= 896]).toEqual([true, true, true]);
  xinu.store("u32", normal * MIB, 5);
  expect([xinu.ram.u32(normal * MIB), xinu.map(1)[0] / MIB]).toEqual([5, 896]);
});

test("pages are evicted to make a large block, and none is lost", () => {
  const xinu = unix({ frames: 32 });
  const pages = xinu.map(29);
  xinu.stamp(pages, 4);
  const block = xinu.alloc_pages(ZONE_DMA, 4);
  expect(block).toBe(FRAMES + 16 * NBPG);
  xinu.ram.bytes.fill(0xff, block, block + 16 * NBPG);
  expect(xinu.salts(pages)).toEqual(Array(29).fill(4));
});

test("objects do not overlap, and the one freed last is handed out next", () => {
  const xinu = unix();
  const cache = xinu.kmem_cache_create("node", 100);
  const sizes = [...Array(100).fill(100), 1, 32, 33, 1000, 4096, 8192];
  const objects = sizes.map((size) => (size === 100 ? xinu.kmem_cache_alloc(cache) : xinu.kmalloc(size)));
  for (const [i, object] of objects.entries()) xinu.ram.bytes.fill(i, object, object + sizes[i]);
  expect(
    objects.every(
      (object, i) =>
        object % 8 === 0 && xinu.ram.bytes.subarray(object, object + sizes[i]).every((byte) => byte === i),
    ),
  ).toBe(true);
  xinu.kmem_cache_free(cache, objects[99]);
  expect(xinu.kmem_cache_alloc(cache)).toBe(objects[99]);
});

test("a wrong free is refused", () => {
  const xinu = unix();
  const cache = xinu.kmem_cache_create("node", 64);
  const [object, loose, block] = [
    xinu.kmem_cache_alloc(cache),
    xinu.kmalloc(64),
    xinu.alloc_pages(ZONE_DMA, 1),
  ];
  const wrong = [
    xinu.kfree(object),
    xinu.kfree(loose + 8),
    xinu.kfree(block),
    xinu.kfree(xinu.getmem(8)),
    xinu.kmem_cache_free(cache, loose),
    xinu.kmem_cache_destroy(cache),
    xinu.kmem_cache_alloc(0),
    xinu.free_pages(block, 0),
    xinu.free_pages(block + NBPG, 0),
    xinu.kmalloc(8193),
  ];
  expect(wrong).toEqual(wrong.map(() => SYSERR));
  const free = () => [xinu.kfree(loose), xinu.kmem_cache_free(cache, object), xinu.free_pages(block, 1)];
  expect([...free(), ...free(), xinu.kmem_cache_destroy(cache)]).toEqual([
    OK,
    OK,
    OK,
    SYSERR,
    SYSERR,
    SYSERR,
    OK,
  ]);
});

test.each(["policy", "bsd", "linux", "cheapest"])(
  "under %s, empty slabs are kept until memory is short, and go before any page",
  (reclaim) => {
    const xinu = unix({ frames: 32, reclaim });
    const pages = xinu.map(22);
    // Three objects of 1024 bytes fit in a frame with the slab's header.
    for (const object of range(60).map(() => xinu.kmalloc(1024))) xinu.kfree(object);
    expect(xinu.vmstat("slabs")).toBe(23);
    expect(xinu.during(() => xinu.stamp(pages))).toMatchObject({ slabsReaped: 20, swapWrites: 0 });
  },
);

test("an overwritten slab header ends in a diagnosis", () => {
  const xinu = unix();
  const object = xinu.kmalloc(64);
  xinu.ram.bytes.fill(0x41, object & ~(NBPG - 1), object);
  expect(() => xinu.kmalloc(64)).toThrow(/the header of the slab at 0x00[4-b]\w+ has been overwritten/);
});
