import { expect, test } from "vitest";
import { compareWithQemu, TOOLS } from "../../../fuzz/csmith.ts";
import { installed } from "../../support/installed.ts";

test.skipIf(!TOOLS.every(installed)).each([
  ["gcc -O2", 4],
  ["clang -O0", 1],
])("a random program from %s gives the checksum that it gives under QEMU", async (_, seed) => {
  expect(await compareWithQemu(seed, 60_000)).toBe("same");
});
