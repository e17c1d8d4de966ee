import { execFile } from "node:child_process";
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { COMMAND, folderWith } from "../../support/command.ts";

const REPLAY = ["replay", "--refs", "1 2 1", "--frames", "2"];

async function outputWith(cache, args = REPLAY) {
  const env = { ...process.env, XINU_MEM_CACHE: cache, TMPDIR: cache };
  return (await promisify(execFile)(process.execPath, [COMMAND, ...args], { env })).stdout;
}

test("runs that race leave one entry, which is rewritten only for something new", async () => {
  const cache = folderWith();
  const outputs = await Promise.all([1, 2, 3, 4].map(() => outputWith(cache)));
  expect(readdirSync(cache)).toHaveLength(1);
  const inode = () => statSync(join(cache, readdirSync(cache)[0])).ino;
  const first = inode();
  expect(new Set([...outputs, await outputWith(cache)]).size).toBe(1);
  expect(inode()).toBe(first);
  await outputWith(cache, [...REPLAY, "--json"]);
  expect(inode()).not.toBe(first);
});

test("a damaged entry, or nowhere to write one, changes nothing", async () => {
  const cache = folderWith();
  const expected = await outputWith(cache);
  const entry = join(cache, readdirSync(cache)[0]);
  writeFileSync(entry, readFileSync(entry).fill(7, 20_000, 30_000));
  expect(await outputWith(cache)).toBe(expected);
  expect(await outputWith(join(entry, "under-a-file"))).toBe(expected);
});
