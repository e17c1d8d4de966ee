import { TWO_LEVEL } from "../../../machine/table-format.ts";
import type { Peeked } from "../../base/files/chunks.ts";
import { UsageError } from "../../base/usage-error.ts";
import { type Guest, LOAD_ADDRESS } from "./guest.ts";
import { SparseMemory } from "./sparse-memory.ts";

export const HOW_TO_SAVE = "save all of RAM from address 0, with pmemsave 0 SIZE FILE";

const KDUMP = "a kdump-compressed dump: run dump-guest-memory without -z, -l or -s, and gzip the result";
const SIGNATURES: readonly (readonly [start: string, what: string])[] = [
  ["KDUMP   ", KDUMP],
  ["makedumpfile", KDUMP],
  ["QEVM", "a saved QEMU machine: use dump-guest-memory instead"],
  ["QFI\xfb", "a qcow2 disk image, not a memory dump"],
  ["PAGEDU", "a Windows crash dump: run dump-guest-memory without -w"],
  ["PK\x03\x04", "a zip archive: unpack it first"],
  ["7z\xbc\xaf", "a 7-Zip archive: unpack it first"],
  ["\xfd7zXZ", "compressed with xz: unpack it first"],
  ["BZh", "compressed with bzip2: unpack it first"],
  ["\x28\xb5\x2f\xfd", "compressed with zstd: unpack it first"],
  ["\x1f\x8b", "gzipped twice: unpack it first"],
  ["MZ", "a Windows program, not a memory dump"],
  ["\xcf\xfa\xed\xfe", "a macOS program, not a memory dump"],
  ["%PDF", "a PDF document, not a memory dump"],
  ["\x89PNG", "a picture, not a memory dump"],
];
const TAR_SIGNATURE_OFFSET = 257;
const SAMPLE_BYTES = 1024;

/** A raw image has no signature, so a file is taken for one unless it is plainly something else. */
export function checkRawImage(head: Buffer): void {
  if (head.length === 0) throw new UsageError("it is empty");
  const start = head.toString("latin1", 0, SAMPLE_BYTES);
  const known = SIGNATURES.find(([signature]) => start.startsWith(signature));
  if (known) throw new UsageError(`it is ${known[1]}`);
  if (start.startsWith("ustar", TAR_SIGNATURE_OFFSET))
    throw new UsageError("it is a tar archive: unpack it first");
  if (isText(head.subarray(0, SAMPLE_BYTES))) throw new UsageError("it is text, not a memory dump");
  if (head.length <= LOAD_ADDRESS) {
    throw new UsageError(
      `it is truncated or not a memory dump: it has ${head.length} bytes, and Xinu starts at 1 MiB; ${HOW_TO_SAVE}`,
    );
  }
  if (head.subarray(LOAD_ADDRESS).every((byte) => byte === 0))
    throw new UsageError(
      `it has only zeros at 1 MiB, where Xinu should be: let Xinu boot, then ${HOW_TO_SAVE}`,
    );
}

/** Reads what `pmemsave` writes. */
export async function readRawImage({ chunks }: Peeked): Promise<Guest> {
  const memory = new SparseMemory();
  let size = 0;
  for await (const chunk of chunks) {
    memory.add(size, chunk);
    size += chunk.length;
  }
  return { format: "raw", ram: memory.toRam(size), tableFormat: TWO_LEVEL, assumptions: [] };
}

/** UTF-8 with no control character but white space, or UTF-16 with its mark. */
function isText(sample: Buffer): boolean {
  if (["fffe", "feff"].includes(sample.toString("hex", 0, 2))) return true;
  return !/[^\P{Cc}\s]|\uFFFD/u.test(new TextDecoder().decode(sample, { stream: true }));
}
