import { observe } from "../kernel/core/events.ts";
import { sealed } from "../test/tools/binary/elf/mutations.ts";
import { ElfFile } from "../tools/binary/elf/elf-file.ts";
import { NOTE } from "../tools/dump/core/format.ts";
import { decodeNotes } from "../tools/dump/core/notes.ts";
import { readCore } from "../tools/dump/core/read-core.ts";
import { writeCore } from "../tools/dump/core/write-core.ts";
import { openDump } from "../tools/dump/open.ts";
import { CallWriter } from "./call-writer.ts";
import { hostForCalls, withBodies } from "./host.ts";
import { startRun } from "./machine.ts";
import { mutated, withDamagedWords, withOtherNumbers } from "./mutate.ts";
import type { Random } from "./random.ts";
import { withFile } from "./scratch.ts";
import { showEveryView } from "./views.ts";

/** One of our dumps, damaged and then given a right checksum, so that the damage reaches every view. */
export async function dumps(random: Random): Promise<string> {
  const core = await takeCore(random);
  const elf = new ElfFile(core);
  const extent = (part: Uint8Array): [number, number] => {
    const start = part.byteOffset - core.byteOffset;
    return [start, start + part.length];
  };
  const [notes, ...memory] = elf.segments.map(({ data }) => data).filter(({ length }) => length > 0);
  const records = [...decodeNotes(notes)].filter(({ contents }) => contents.length > 0);
  const description = records.find(({ type }) => type === NOTE.description)?.contents as Uint8Array;

  const file = random.pick([
    (): Uint8Array => mutated(random, core, 0, extent(notes)[0]),
    (): Uint8Array => mutated(random, core, ...extent(random.pick(records).contents)),
    (): Uint8Array => withDamagedWords(random, core, ...extent(random.pick(memory))),
    (): Uint8Array => withDamagedWords(random, core, ...extent(random.pick(memory.slice(0, 3)))),
    (): Uint8Array => withOtherDescription(random, core, ...extent(description)),
    (): Uint8Array => withOtherDescription(random, core, ...extent(description)),
  ])();
  return showEveryView(random, await withFile(sealed(file), openDump), readCore(elf));
}

/** From the middle of a run of random calls, or from its end if that comes first. */
async function takeCore(random: Random): Promise<Uint8Array> {
  const host = await hostForCalls(random);
  const run = startRun(random, withBodies(host, new CallWriter(random, host).bodies()), host.profile);
  let calls = random.below(200);
  observe(run.kernel.on, {
    returned: (): void => {
      if (calls-- === 0) run.stop();
    },
  });
  run.finish();
  return new Uint8Array(writeCore(run, "fuzz"));
}

/** The note must keep its length, so the last of the symbols make room. */
function withOtherDescription(random: Random, core: Uint8Array, start: number, end: number): Uint8Array {
  const { symbols, ...rest } = JSON.parse(Buffer.from(core.subarray(start, end)).toString());
  const others = withOtherNumbers(random, JSON.stringify(rest)).slice(1);
  const text = `{"symbols":${JSON.stringify(symbols.slice(0, -3))},${others}`;
  const copy = core.slice().fill(" ".charCodeAt(0), start, end);
  copy.set(Buffer.from(text), start);
  return copy;
}
