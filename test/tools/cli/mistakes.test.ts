// A newcomer's mistake is answered with what to type instead.
import { expect, test } from "vitest";
import { boot } from "xinu-mem";
import { folderWith, xinuMem } from "../../support/command.ts";

const FILES = { "a.ts": "export default function* main() {}", "a.core": boot().dump(), "a.txt": "1 2 3" };

test.each([
  [["main.c"], 2, "example: xinu-mem run main.c"],
  [["test", "--with", "getmem.c", "tests"], 2, "example: xinu-mem test tests --with getmem.c"],
  [["run", "a.core"], 2, "xinu-mem inspect"],
  [["run", "a.ts", "--memory", "4"], 2, "a size from 2M to 512M, not 4 bytes"],
  [["run", "a.ts", "--chances", "3"], 0, "--chances has an effect only under the policy nth-chance"],
  [["run", "a.ts", "--pff-interval", "3"], 0, "only with --allocation pff"],
  [["run", "a.ts", "--policy", "lru", "--reclaim", "bsd"], 0, "only with --reclaim policy"],
  [["replay", "1 2 3", "--frames", "2"], 2, '--refs "1 2 3"'],
  [["replay", "a.core", "--frames", "2"], 2, "a memory dump"],
  [["replay", "a.txt", "--frames", "2", "--window", "5"], 0, "only under the policy wsclock"],
  [["inspect", "a.core", "--pid", "2"], 2, "--pid goes with --page-tables"],
])("%j", (args, status, advice) => {
  expect(xinuMem(folderWith(FILES), args)).toMatchObject({ status, stderr: expect.stringContaining(advice) });
});

test("flags that have their effect get no note", () => {
  const flags = "--policy nth-chance --chances 3 --allocation pff --pff-interval 3".split(" ");
  expect(xinuMem(folderWith(FILES), ["run", "a.ts", ...flags])).toMatchObject({ status: 0, stderr: "" });
});
