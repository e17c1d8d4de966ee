import { hex } from "../../../kernel/include/hex.ts";
import { formatInCr4, rootInCr3 } from "../../../machine/table-format.ts";
import type { Peeked } from "../../base/files/chunks.ts";
import { UsageError } from "../../base/usage-error.ts";
import { ByteReader } from "../../binary/elf/byte-reader.ts";
import { EM_386 } from "../../binary/elf/elf-file.ts";
import type { CoreHeaders, CoreSegment } from "./core-headers.ts";
import { checkDumpSize, MOST_DUMP_BYTES } from "./dump-stream.ts";
import { type Guest, LOAD_ADDRESS } from "./guest.ts";
import { SparseMemory } from "./sparse-memory.ts";

/** Offsets in QEMU's note, which has 64-bit registers whatever the guest. */
const CPU_STATE = { version: 0, esp: 56, ebp: 64, eip: 136, cr0: 392, cr3: 416, cr4: 424 } as const;
const CR0_PG = 1 << 31;

/** Reads what `dump-guest-memory` writes. */
export async function readQemuCore(
  stream: Peeked,
  headers: CoreHeaders,
  cpuState: Uint8Array,
): Promise<Guest> {
  if (headers.machine !== EM_386) throw new UsageError("its guest was in 64-bit mode, so it is not Xinu");
  const cpu = readCpu(cpuState);
  checkDumpSize(headers.end);
  const segments = ramSegments(headers.memory);

  const memory = new SparseMemory();
  let position = 0;
  for await (const chunk of stream.chunks) {
    for (const { offset, address, size } of segments) {
      const from = Math.max(offset, position);
      const to = Math.min(offset + size, position + chunk.length);
      if (from < to) memory.add(address + from - offset, chunk.subarray(from - position, to - position));
    }
    position += chunk.length;
  }
  if (position < headers.end)
    throw new UsageError(
      `it is truncated: its headers describe ${headers.end} bytes, but it has ${position}`,
    );
  const last = segments[segments.length - 1];
  return {
    format: "qemu",
    ram: memory.toRam(last.address + last.size),
    ...cpu,
    assumptions: holes(segments),
  };
}

function readCpu(state: Uint8Array): Pick<Guest, "registers" | "cr3" | "tableFormat"> {
  const read = (name: keyof typeof CPU_STATE): number =>
    new ByteReader(state, "QEMU's note of the registers", CPU_STATE[name]).u32();
  if (read("version") !== 1)
    throw new UsageError(`its note of the registers has version ${read("version")}, not 1`);
  const tableFormat = formatInCr4(read("cr4"));
  return {
    registers: { eip: read("eip"), esp: read("esp"), ebp: read("ebp") },
    cr3: read("cr0") & CR0_PG ? rootInCr3(tableFormat, read("cr3")) : undefined,
    tableFormat,
  };
}

/** The segments of RAM in address order. With -p, a frame is listed once for each page that maps it. */
function ramSegments(all: readonly CoreSegment[]): CoreSegment[] {
  const segments: CoreSegment[] = [];
  for (const segment of all.toSorted((a, b) => a.address - b.address)) {
    if (segment.address + segment.size > MOST_DUMP_BYTES) continue;
    const last = segments.at(-1);
    const distance = segment.address - (last?.address ?? 0);
    if (last && distance <= last.size && segment.offset - last.offset === distance) {
      segments[segments.length - 1] = { ...last, size: Math.max(last.size, distance + segment.size) };
    } else if (last && (distance < last.size || segment.offset < last.offset + last.size)) {
      throw new UsageError(`it is damaged: two of its segments overlap at ${hex(segment.address)}`);
    } else {
      segments.push(segment);
    }
  }
  if (!segments.some(({ address, size }) => address <= LOAD_ADDRESS && LOAD_ADDRESS < address + size))
    throw new UsageError("it has no memory at 1 MiB, where Xinu lies: give dump-guest-memory no range");
  return segments;
}

function holes(segments: readonly CoreSegment[]): string[] {
  const ends = segments.map(({ address, size }) => address + size);
  const index = segments.findIndex(({ address }, at) => address > LOAD_ADDRESS && address > ends[at - 1]);
  if (index < 0) return [];
  return [
    `the dump leaves out some memory, first at ${hex(ends[index - 1])}, which reads as zeros: dump without -p to get all`,
  ];
}
