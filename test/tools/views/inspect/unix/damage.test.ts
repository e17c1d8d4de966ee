import { expect, test } from "vitest";
import { NBPG } from "xinu-mem";
import { randomWord } from "../../../../../machine/random.ts";
import { inspect } from "../../../../../tools/state/inspection/inspect.ts";
import { entriesOf } from "../../../../../tools/state/page-tables.ts";
import { chosenViews, differenceView, UNIX_FLAGS } from "../../../../../tools/views/inspect/text/index.ts";
import { showSummary } from "../../../../../tools/views/inspect/text/summary.ts";
import { dumpData } from "../../../../../tools/views/page/dump/dump-data.ts";
import { dumpOf } from "../scene.ts";
import { unixScene } from "./scene.ts";

const { xinu, main, anonymous, last, shared, copied } = unixScene();
const dump = dumpOf(xinu);
const { ram, layout } = dump;
const { areas, structs, variables } = layout.unix;
const sound = inspect(dump);
const { unix } = sound;

const space = unix.spaces.find(({ pid }) => pid === main);
const regionAt = (address) => space.regions.find(({ start }) => start === address);
const [region, sharedRegion, copiedRegion] = [anonymous, shared, copied].map(regionAt);
const top = unix.objects.find(({ address }) => address === region.object);
const frozen = unix.objects.find(({ address }) => address === top.backing);
const [file] = unix.files;
const frameOf = (address) =>
  unix.frames.find(({ mappings }) => mappings.some(({ pid, page }) => pid === main && page === address))
    .frame;
const [lastFrame, lockedFrame] = [last, shared].map(frameOf);
const { directory } = sound.paging.spaces.find(({ pid }) => pid === main);
const entryOf = (address) => [...entriesOf(dump, directory)].find(({ page }) => page === address).address;
const zone = unix.zones[0];
const [freePair] = zone.freeBlocks[1];
const cache = unix.caches.find(({ name }) => name === "vm_region");
const [slab] = cache.slabs;
const [slot] = unix.swap;

const at = (struct, address, field) => address + structs[struct].fields[field].offset;
const descriptor = (frame, field) =>
  at("pagedesc", layout.paging.areas.frametab.address + frame * structs.pagedesc.size, field);
const slotRow = areas.swapmap.address + slot.slot * structs.cached.size;
const usedBucket = ({ address }) => address + 4 * new Int32Array(ram.buffer, address).findIndex(Boolean);

/** The damage is undone afterwards. `undoing` holds the old words, latest first. */
const undoing = [];
function set(address, value) {
  undoing.unshift([address, ram.u32(address)]);
  ram.setU32(address, value);
}
const add = (address, change = 1) => set(address, ram.u32(address) + change);
const setByte = (address, value) => set(address, (ram.u32(address) & ~0xff) | value);
const flip = (address, bits) => set(address, ram.u32(address) ^ bits);
function damaged(damage, look) {
  try {
    damage();
    return look(inspect(dump));
  } finally {
    for (const [address, word] of undoing.splice(0)) ram.setU32(address, word);
  }
}

function unlink(head, link) {
  set(ram.u32(link + 4), ram.u32(link));
  set(ram.u32(link) + 4, ram.u32(link + 4));
  add(head + 8, -1);
}
const inRegion = (which, field) => at("vmregion", which.address, field);
const inObject = (which, field) => at("vmobject", which.address, field);
const leaf = { address: file.tree.at(-1).region };
const root = { address: file.tree[0].region };

test("the scene is sound", () => expect(sound.problems).toEqual([]));

test.each([
  ["list", /does not lead back/, () => set(region.address + 4, 0)],
  ["list", /count of the regions of pid/, () => add(space.address + 8)],
  ["region", /on the list of pid/, () => add(inRegion(region, "rgpid"))],
  ["region", /whole pages/, () => add(inRegion(region, "rgend"))],
  ["region", /not within the 1 pages/, () => set(at("vmspace", space.address, "splength"), 1)],
  [
    "region",
    /before the end of the one before/,
    () => set(inRegion(space.regions[0], "rgend"), space.regions[1].end),
  ],
  ["region", /impossible protection/, () => set(inRegion(region, "rgprot"), 8)],
  ["region", /opened for reading/, () => flip(inRegion(sharedRegion, "rgflags"), 4)],
  ["region", /which is no object/, () => set(inRegion(region, "rgobject"), 0)],
  ["region", /names the file/, () => set(inRegion(region, "rgfile"), file.address)],
  ["region", /is shared, but/, () => flip(inRegion(region, "rgflags"), 1)],
  ["region", /is private, but/, () => flip(inRegion(sharedRegion, "rgflags"), 1)],
  ["region", /anon_vma that owns/, () => set(inRegion(region, "rganonvma"), copiedRegion.anonVma)],
  [
    "region",
    /no process/,
    () => set(at("vmspace", space.address + 20 * structs.vmspace.size, "splength"), 1),
  ],
  ["anon-vma", /lacks the region/, () => unlink(region.anonVma, inRegion(region, "rganonlink"))],
  ["object", /region count/, () => add(inObject(top, "obregions"))],
  ["object", /lacks the shadow/, () => unlink(inObject(frozen, "obshadows"), inObject(top, "obsibling"))],
  ["object", /collapsed/, () => set(inObject(top, "obbacking"), 0)],
  ["object", /loops/, () => set(inObject(top, "obbacking"), top.address)],
  ["object", /has the type anonymous/, () => set(inObject(top, "obtype"), 1)],
  ["object", /show through/, () => set(inRegion(region, "rgobject"), frozen.address)],
  ["object", /not a file's/, () => add(inObject(file, "obowner"))],
  ["file", /more than its blocks/, () => set(at("inode", file.address, "isize"), 1 << 30)],
  ["priority-tree", /lacks the region/, () => set(inObject(file, "obtree"), 0)],
  ["priority-tree", /cannot be a node/, () => set(inRegion(leaf, "rgleft"), root.address)],
  ["priority-tree", /ends earlier/, () => add(inRegion(leaf, "rgend"), 8 * NBPG)],
  ["priority-tree", /does not lead/, () => set(inRegion(leaf, "rgoffset"), 1 << 13)],
  ["open-file", /reference count/, () => add(areas.opentab.address)],
  ["open-file", /which is no file/, () => add(at("fileopen", areas.opentab.address, "finode"))],
  ["open-file", /no open file/, () => add(at("vmspace", space.address, "spfiles"))],
  ["page-index", /lacks slot/, () => unlink(inObject(frozen, "obslots"), at("cached", slotRow, "clink"))],
  ["page-index", /nothing leads/, () => set(descriptor(lastFrame, "pgcached"), 64)],
  ["page-index", /a second one/, () => set(slotRow + 4, unix.swap[1].offset)],
  ["page-hash", /frame \d+ .* not in its bucket/, () => set(usedBucket(areas.framehash), 0)],
  ["page-hash", /of the slots .* does not belong/, () => add(slotRow + 4, 100)],
  ["bitmap", /swap slot 0 is marked free/, () => flip(layout.paging.areas.swapBitmap.address + 8, 1)],
  ["bitmap", /count of swap slots/, () => add(layout.paging.areas.swapBitmap.address)],
  ["bitmap", /table page 96 is marked taken/, () => flip(areas.tableBitmap.address + 20, 1)],
  ["frame-table", /impossible state/, () => setByte(descriptor(lastFrame, "frstate"), 9)],
  ["frame-table", /state free, and an object/, () => setByte(descriptor(lastFrame, "frstate"), 0)],
  ["frame-table", /state leaving, but pid/, () => setByte(descriptor(lastFrame, "frstate"), 3)],
  ["frame-table", /wired count of 1/, () => setByte(descriptor(lockedFrame, "frstate"), 2)],
  ["frame-table", /transfer count/, () => setByte(descriptor(freePair, "frbusy"), 1)],
  ["frame-table", /has the owner/, () => flip(descriptor(lastFrame, "pgowner"), 1)],
  ["frame-table", /names block 63/, () => set(descriptor(lastFrame, "frslot"), 63)],
  ["frame-table", /beyond the end/, () => set(at("inode", file.address, "isize"), 0)],
  ["map-count", /map count/, () => add(descriptor(lastFrame, "pgmapcount"))],
  ["map-count", /wired count/, () => add(descriptor(lockedFrame, "pgwired"))],
  ["map-count", /resident count/, () => add(at("vmspace", space.address, "spresident"))],
  ["page-queue", /state cached, and the queue none/, () => setByte(descriptor(lastFrame, "pgqueue"), 0)],
  ["page-queue", /inactive queue wrongly lacks/, () => setByte(descriptor(lastFrame, "pgqueue"), 3)],
  ["page-queue", /leaving/, () => add(variables.leaving)],
  ["page-table", /in no region/, () => set(entryOf(last) + 400, ram.u32(entryOf(last)))],
  ["page-table", /has no frame/, () => set(entryOf(last), 1)],
  ["page-table", /have the page in frame/, () => add(entryOf(last), NBPG)],
  ["page-table", /must be copied/, () => flip(entryOf(last), 2)],
  ["page-table", /no writes/, () => set(inRegion(regionAt(shared), "rgprot"), 1)],
  ["page-table", /no access/, () => set(inRegion(region, "rgprot"), 0)],
  ["page-table", /not locked/, () => flip(entryOf(last), 1 << 10)],
  [
    "page-table",
    /use count/,
    () => {
      for (const page of [last, shared]) set(entryOf(page), 0);
    },
  ],
  ["buddy", /out of place/, () => add(at("zone", zone.address, "zfirst"))],
  ["buddy", /free count/, () => add(at("zone", zone.address, "zfree"))],
  ["buddy", /in no block/, () => setByte(descriptor(lastFrame, "pghead"), 0)],
  ["buddy", /cannot start a block/, () => setByte(descriptor(freePair, "pgorder"), 9)],
  ["buddy", /not a part/, () => setByte(descriptor(freePair + 1, "frstate"), 6)],
  ["buddy", /order 1 wrongly has/, () => setByte(descriptor(freePair, "pgorder"), 0)],
  [
    "buddy",
    /not been joined/,
    () => {
      setByte(descriptor(freePair, "pgorder"), 0);
      setByte(descriptor(freePair + 1, "pghead"), 1);
    },
  ],
  ["slab", /do not fit/, () => add(at("kmemcache", cache.address, "kperslab"), 100)],
  ["slab", /in use in vm_region/, () => add(at("kmemcache", cache.address, "kinuse"))],
  ["slab", /names the cache/, () => add(at("slab", slab.address, "slcache"))],
  ["slab", /counts \d+ in use/, () => add(at("slab", slab.address, "slinuse"))],
  ["slab", /partial list/, () => set(at("kmemcache", cache.address, "kperslab"), slab.taken.length)],
  ["slab", /one chain/, () => add(at("slab", slab.address, "slfree"))],
  [
    "slab",
    /does not own/,
    () => add(descriptor((slab.address - layout.paging.areas.frames.address) / NBPG, "pgowner")),
  ],
  ["slab", /no cache has/, () => unlink(at("kmemcache", cache.address, "kpartial"), slab.address)],
  ["kernel-struct", /vm_region .* nothing leads/, () => unlink(space.address, region.address)],
  ["kernel-struct", /vm_object .* nothing leads/, () => set(inRegion(region, "rgobject"), frozen.address)],
  ["kernel-struct", /anon_vma .* not handed it out/, () => add(inRegion(region, "rganonvma"), 800)],
])("planted damage is found: %s %s", (kind, message, damage) => {
  expect(damaged(damage, ({ problems }) => problems)).toContainEqual(
    expect.objectContaining({ kind, message: expect.stringMatching(message) }),
  );
});

test("random damage breaks no view", () => {
  const extents = [
    layout.paging.areas.frametab,
    areas.zonetab,
    areas.pagequeues,
    ...[areas.cachetab, areas.swapmap, space, file].map(({ address }) => ({ address, size: 136 })),
    ...unix.caches
      .flatMap(({ slabs }) => slabs.flatMap(({ address, taken }) => [address, ...taken]))
      .map((address) => ({ address, size: 64 })),
    { address: entryOf(last), size: 16 },
  ];
  const flags = { ...Object.fromEntries(UNIX_FLAGS.map((flag) => [flag, true])), pid: main };
  let drawn = 0;
  const below = (limit) => (randomWord(7, drawn++) >>> 0) % limit;
  const place = () => {
    const { address, size } = extents[below(extents.length)];
    return address + 4 * below(size / 4);
  };
  const damage = () => {
    for (let count = 0; count < 6; count++)
      set(place(), [0, -1, below(70), below(2 ** 32), ram.size - 4, place(), ram.u32(place())][below(7)]);
  };
  const rounds = Number(process.env.ROUNDS ?? 80);
  let noticed = 0;
  for (let round = 0; round < rounds; round++)
    damaged(damage, (inspection) => {
      const address = `${[anonymous, last, copied, slab.address][round % 4]}`;
      const views = chosenViews(dump, inspection, {
        ...flags,
        translate: address,
        what: address,
        hex: address,
      });
      for (const { text } of [...views, differenceView(sound, inspection)]) text();
      showSummary(inspection);
      if (round % 8 === 0) dumpData(dump, inspection, "");
      noticed += Number(inspection.problems.length > 0);
    });
  expect(noticed).toBeGreaterThan(0.9 * rounds);
});
