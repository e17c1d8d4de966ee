import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { openDump } from "../tools/dump/open.ts";
import { mutated, withDamagedWords, withOtherNumbers } from "./mutate.ts";
import type { Random } from "./random.ts";
import { withFile } from "./scratch.ts";
import { showEveryView } from "./views.ts";

const SAMPLES = [
  ["healthy.core.gz", "healthy.nm"],
  ["corrupt.raw.gz", "corrupt.nm"],
] as const;
/** Takes in the headers of a QEMU core. */
const HEADER_BYTES = 1300;
const KERNEL = [0x100000, 0x140000] as const;

/** A dump of real Xinu, with damage in its headers, its memory or its listing of symbols. */
export async function realDumps(random: Random): Promise<string> {
  const [packed, listing] = random
    .pick(SAMPLES)
    .map((name) => readFileSync(new URL(`../test/tools/dump/samples/${name}`, import.meta.url)));
  const dump = new Uint8Array(gunzipSync(packed));
  const [file, symbols] = random.pick<() => [Uint8Array, Uint8Array | string]>([
    (): [Uint8Array, Buffer] => [mutated(random, dump, 0, HEADER_BYTES), listing],
    (): [Uint8Array, Buffer] => [withDamagedWords(random, dump, ...KERNEL), listing],
    (): [Uint8Array, Buffer] => [withDamagedWords(random, dump, 0, dump.length), listing],
    (): [Uint8Array, Buffer] => [dump.subarray(0, random.below(dump.length)), listing],
    (): [Uint8Array, Buffer] => [mutated(random, new Uint8Array(packed)), listing],
    (): [Uint8Array, Uint8Array] => [dump, mutated(random, new Uint8Array(listing))],
    (): [Uint8Array, string] => [dump, withOtherNumbers(random, listing.toString())],
  ])();
  const opened = await withFile(file, (path) => withFile(symbols, (symbols) => openDump(path, { symbols })));
  return showEveryView(random, opened);
}
