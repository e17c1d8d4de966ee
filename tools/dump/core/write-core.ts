import { PT_NOTE } from "../../binary/elf/elf-file.ts";
import type { WatchedRun } from "../../watch/watched-run.ts";
import { encodeAllocations } from "./allocations.ts";
import { encodeBlocks } from "./blocks.ts";
import type { Description } from "./description.ts";
import { encodeCore } from "./elf-core.ts";
import { NOTE, OWNER } from "./format.ts";
import { liveDump } from "./live.ts";
import { encodeNote, type Note, words } from "./notes.ts";
import { privateSegments, ramSegments } from "./segments.ts";
import { threadNote, threadOrder } from "./threads.ts";

/** The machine as it is now, as a core file. Taking it changes nothing in the run. */
export function writeCore(run: WatchedRun, reason: string): Uint8Array {
  const { target } = run;
  const dump = liveDump(run, reason);
  const { allocations, swap, fileBlocks, ...record } = dump.run;
  const { records, sites } = encodeAllocations(allocations ?? []);
  const pids = threadOrder(target);
  const description: Description = {
    ...record,
    ramBytes: dump.ram.size,
    cr3: dump.cr3 ?? 0,
    tableFormat: dump.tableFormat.name,
    layout: dump.layout,
    symbols: dump.symbols,
    backtraces: Object.fromEntries(pids.map((pid) => [pid, dump.backtrace(pid)])),
    sites,
  };

  const own = (type: number, contents: Uint8Array): Note => ({ owner: OWNER, type, contents });
  const notes = [
    own(NOTE.version, words([target.isWholeKernel ? 2 : 1])),
    ...pids.map((pid) => threadNote(target, pid)),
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
    ...ramSegments(target),
    ...(pids.length > 0 ? privateSegments(target, dump, pids[0]) : []),
  ]);
}
