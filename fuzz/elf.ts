import { fileURLToPath } from "node:url";
import { STOCK } from "../kernel/stock.ts";
import type { ElfFile } from "../tools/binary/elf/elf-file.ts";
import { loadProgram } from "../tools/load/load.ts";
import { loadElf } from "../tools/load/load-elf.ts";
import { finishWatched, startRun } from "./machine.ts";
import { mutated } from "./mutate.ts";
import type { Random } from "./random.ts";

/** It has a finding, so its debug information is read. */
const SCENE = fileURLToPath(new URL("../test/tools/dump/core/scene.c", import.meta.url));
const HEADER_BYTES = 256;
let scene: ElfFile | undefined;

/** A program with damage in its headers, or in one of its sections. */
export async function elf(random: Random): Promise<string> {
  scene ??= (await loadProgram([SCENE], {}, () => {})).code?.elf as ElfFile;
  const { bytes, sections } = scene;
  const contents = sections
    .filter(({ data }) => data.length > 0)
    .map(({ data }) => [
      data.byteOffset - bytes.byteOffset,
      data.byteOffset - bytes.byteOffset + data.length,
    ]);
  const sectionHeaders = [Math.max(...contents.map(([, end]) => end)), bytes.length];
  const [start, end] = random.pick([[0, HEADER_BYTES], sectionHeaders, sectionHeaders, ...contents]);
  const file = random.oneIn(30)
    ? bytes.subarray(0, random.below(bytes.length))
    : mutated(random, bytes, start, end);
  return finishWatched(random, startRun(random, loadElf(file), STOCK));
}
