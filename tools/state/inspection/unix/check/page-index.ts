// The two ways to an object's pages, by list and by hash, against what the frame table and the swap map say.

import { NULL } from "../../../../../kernel/include/constants.ts";
import { hex } from "../../../../../kernel/include/hex.ts";
import { compareMembers, groupBy } from "../../../../base/collections.ts";
import type { Extent } from "../../../layout.ts";
import { pageName } from "../names.ts";
import type { Pages } from "../pages.ts";
import type { UnixReader } from "../reader.ts";

const HASH_MULTIPLIER = 0x9e3779b1;

type Holder = "frame" | "slot";

/** A frame or a slot that says it holds a page, and where its `cached` lies. */
interface Claim {
  readonly number: number;
  readonly address: number;
  readonly object: number;
  readonly offset: number;
}

export function checkPageIndexes(reader: UnixReader, pages: Pages): void {
  const { areas, structs } = reader.layout;
  const field = reader.offsetOf("pagedesc", "pgcached");
  const frames = pages.memory.frames.flatMap(({ frame, object, offset }) =>
    object === null
      ? []
      : { number: frame, address: reader.descriptorAddress(frame) + field, object, offset },
  );
  const slots = pages.memory.swap.map(({ slot, object, offset }) => ({
    number: slot,
    address: areas.swapmap.address + slot * structs.cached.size,
    object,
    offset,
  }));
  checkLists(reader, pages, "frame", frames);
  checkLists(reader, pages, "slot", slots);
  checkHash(reader, areas.framehash, "frame", frames);
  checkHash(reader, areas.slothash, "slot", slots);
}

function checkLists(reader: UnixReader, { objects }: Pages, holder: Holder, claims: readonly Claim[]): void {
  const held = new Set<string>();
  for (const { number, address, object, offset } of claims) {
    const page = pageName(object, offset);
    if (!objects.has(object))
      reader.report("page-index", address, `${holder} ${number} holds ${page}, to which nothing leads`);
    if (held.has(page))
      reader.report("page-index", address, `${holder} ${number} is a second one for ${page}`);
    held.add(page);
  }
  const byObject = groupBy(claims, ({ object }) => object);
  for (const [address, object] of objects)
    compareMembers(
      object[`${holder}s`],
      (byObject.get(address) ?? []).map(({ number }) => number),
      (number, verdict) =>
        reader.report("page-index", address, `object ${hex(address)} wrongly ${verdict} ${holder} ${number}`),
    );
}

function checkHash(reader: UnixReader, table: Extent, holder: Holder, claims: readonly Claim[]): void {
  const buckets = new Int32Array(reader.ram.buffer, table.address, table.size / 4);
  const unseen = new Map(claims.map((claim) => [claim.address, claim]));
  const report = (address: number, message: string): void => reader.report("page-hash", address, message);
  const chash = reader.offsetOf("cached", "chash");
  for (let bucket = nextUsed(buckets, 0); bucket < buckets.length; bucket = nextUsed(buckets, bucket + 1))
    for (let pointer = table.address + 4 * bucket; reader.ram.u32(pointer) !== NULL; ) {
      const entry = reader.ram.u32(pointer);
      const claim = unseen.get(entry);
      if (!claim || hashOf(claim) % buckets.length !== bucket) {
        report(pointer, `bucket ${bucket} of the ${holder}s has ${hex(entry)}, which does not belong there`);
        break;
      }
      unseen.delete(entry);
      pointer = entry + chash;
    }
  for (const { number, address, object, offset } of unseen.values())
    report(address, `${holder} ${number} holds ${pageName(object, offset)}, but is not in its bucket`);
}

/** The kernel's hash of a page, which chooses its bucket. */
function hashOf({ object, offset }: Claim): number {
  return (Math.imul(object, HASH_MULTIPLIER) >>> 16) + offset;
}

/** Nearly all buckets are empty, so this loop is kept tight. */
function nextUsed(buckets: Int32Array, from: number): number {
  let bucket = from;
  while (bucket < buckets.length && buckets[bucket] === 0) bucket++;
  return bucket;
}
