import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { ElfFile } from "../../../../tools/binary/elf/elf-file.ts";
import { readCore } from "../../../../tools/dump/core/read-core.ts";

export const beside = (name) => readFileSync(new URL(name, import.meta.url));

export const SCENE = beside("scene.c").toString();
/** What scene.c dumped and printed with --frames 4. Users keep such files, so these are never made again. */
export const VERSION_1 = new Uint8Array(gunzipSync(beside("version-1.core.gz")));
export const VERSION_1_OUTPUT = beside("version-1.txt").toString();
/** The same of unix-scene.ts. */
export const VERSION_1_UNIX = new Uint8Array(gunzipSync(beside("version-1-unix.core.gz")));

export const open = (bytes) => readCore(new ElfFile(bytes));

/** The lines "name number" that scene.c prints. */
export const printed = (output) =>
  Object.fromEntries([...output.matchAll(/^(\w+) (\d+)$/gm)].map(([, name, value]) => [name, Number(value)]));

export const lineOf = (text) => SCENE.split("\n").findIndex((line) => line.includes(text)) + 1;
