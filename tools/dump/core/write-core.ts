import { PT_NOTE } from "../../binary/elf/elf-file.ts";
import type { Run } from "../../run/run.ts";
import type { RunRecord } from "../../state/dump.ts";
import { encodeAllocations } from "./allocations.ts";
import { encodeBlocks } from "./blocks.ts";
import type { Description } from "./description.ts";
import { encodeCore } from "./elf-core.ts";
import { FORMAT_VERSION, NOTE, OWNER } from "./format.ts";
import { liveDump } from "./live.ts";
import { encodeNote, type Note, words } from "./notes.ts";
import { privateSegments, ramSegments } from "./segments.ts";
import { threadNote, threadOrder } from "./threads.ts";

/** The machine as it is now, as a core file. Taking it changes nothing in the run. */
export function writeCore(run: Run, reason: string): Uint8Array {
  const { kernel } = run;
  const dump = liveDump(run, reason);
  const { allocations, swap, fileBlocks, ...record } = dump.run as RunRecord;
  const { records, sites } = encodeAllocations(allocations ?? []);
  const pids = threadOrder(kernel);
  const description: Description = {
    ...record,
    ramBytes: dump.ram.size,
    cr3: kernel.machine.mmu.cr3 >>> 0,
    tableFormat: dump.tableFormat.name,
    layout: dump.layout,
    symbols: dump.symbols,
    backtraces: Object.fromEntries(pids.map((pid) => [pid, dump.backtrace(pid)])),
    sites,
  };

  const own = (type: number, contents: Uint8Array): Note => ({ owner: OWNER, type, contents });
  const notes = [
    own(NOTE.version, words([FORMAT_VERSION])),
    ...pids.map((pid) => threadNote(kernel, pid)),
    own(NOTE.description, Buffer.from(JSON.stringify(description))),
    ...(allocations ? [own(NOTE.allocations, records)] : []),
    own(NOTE.swap, encodeBlocks(swap)),
    ...(fileBlocks ? [own(NOTE.files, encodeBlocks(fileBlocks))] : []),
  ];
  return encodeCore([
    {
      type: PT_NOTE,
      virtualAddress: 0,
      physicalAddress: 0,
      memorySize: 0,
      pieces: notes.flatMap(encodeNote),
    },
    ...ramSegments(kernel, run.program.code),
    ...(pids.length > 0 ? privateSegments(kernel, dump, pids[0]) : []),
  ]);
}
