import { checkChoices } from "../../../../tools/replay/input/choices.ts";
import { readTrace } from "../../../../tools/replay/input/read-trace.ts";
import { JOINED, WRITE } from "../../../../tools/replay/trace.ts";

/** Reads a trace to its end. A reference is its page's name, with `+` before if joined and `*` after a write. */
export async function drain(trace) {
  const references = [];
  for await (const { low, high, flags, length } of trace.batches) {
    if (flags[0] & JOINED) throw new Error("a batch starts with a joined reference");
    for (let at = 0; at < length; at++)
      references.push(
        `${flags[at] & JOINED ? "+" : ""}${trace.nameOf(low[at], high[at])}${flags[at] & WRITE ? "*" : ""}`,
      );
  }
  return {
    format: trace.format,
    pageSize: trace.pageSize,
    notes: trace.notes,
    description: trace.describe(),
    doubts: trace.doubts(),
    references: references.join(" "),
  };
}

/** The input arrives in chunks of these sizes, over and over, and each is wiped after its turn. */
export async function read(input, options = {}, sizes = [1 << 18]) {
  const bytes = Buffer.from(input);
  async function* chunks() {
    for (let at = 0, turn = 0; at < bytes.length; turn++) {
      const chunk = Buffer.from(bytes.subarray(at, at + sizes[turn % sizes.length]));
      at += chunk.length;
      yield chunk;
      chunk.fill(0);
    }
  }
  return drain(await readTrace(chunks(), checkChoices(options)));
}

export function oracleRecords(ids, time = 0) {
  const bytes = Buffer.alloc(24 * ids.length);
  ids.forEach((id, index) => {
    bytes.writeUInt32LE(time, 24 * index);
    bytes.writeBigUInt64LE(BigInt(id), 24 * index + 4);
    bytes.writeUInt32LE(4096, 24 * index + 12);
    bytes.writeBigInt64LE(-1n, 24 * index + 16);
  });
  return bytes;
}
