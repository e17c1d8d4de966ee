// libCacheSim's binary format. A record is little-endian: u32 time, u64 id, u32 size, i64 next access.

import type { Chunks } from "../../base/files/chunks.ts";
import { UsageError } from "../../base/usage-error.ts";
import type { Batch } from "../trace.ts";

const RECORD_BYTES = 24;
const ID = 4;
const NEXT_ACCESS = 16;
const LONGEST_TRACE = 1n << 35n;
const NEVER = (1n << 63n) - 1n;

/** There is no signature, but a next access is a position in the trace or "never", and no text reads as one. */
export function looksLikeOracle(head: Buffer): boolean {
  if (head.length < RECORD_BYTES) return false;
  for (let at = 0; at + RECORD_BYTES <= head.length; at += RECORD_BYTES) {
    const next = head.readBigInt64LE(at + NEXT_ACCESS);
    if (next !== NEVER && (next < -2n || next > LONGEST_TRACE)) return false;
  }
  return head.some((byte) => byte !== 0);
}

export async function* oracleBatches(chunks: Chunks): AsyncGenerator<Batch> {
  /** A record that lies across chunks. */
  const partial = Buffer.alloc(RECORD_BYTES);
  let held = 0;
  let batch = emptyBatch(0);
  let records = 0;
  for await (const chunk of chunks) {
    const length = Math.floor((held + chunk.length) / RECORD_BYTES);
    const start = chunk.copy(partial, held);
    if (length === 0) {
      held += start;
      continue;
    }
    if (length > batch.low.length) batch = emptyBatch(length + 1);
    copyIds(partial, batch, 0, 1);
    copyIds(chunk.subarray(start), batch, 1, length);
    held = chunk.copy(partial, 0, start + (length - 1) * RECORD_BYTES);
    records += length;
    yield { ...batch, length };
  }
  if (held > 0)
    throw new UsageError(`it is truncated: record ${records + 1} has ${held} of its ${RECORD_BYTES} bytes`);
}

function emptyBatch(capacity: number): Batch {
  const [low, high] = [new Int32Array(capacity), new Int32Array(capacity)];
  return { low, high, flags: new Uint8Array(capacity), length: 0 };
}

/** Fills the batch from `first` up to `end`. */
function copyIds(bytes: Buffer, { low, high }: Batch, first: number, end: number): void {
  const records = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let index = first, at = ID; index < end; index++, at += RECORD_BYTES) {
    low[index] = records.getInt32(at, true);
    high[index] = records.getInt32(at + 4, true);
  }
}
