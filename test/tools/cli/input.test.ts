// Where the commands take the console's input from.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith, ROOT, xinuMem } from "../../support/command.ts";

const FOLDER = join(ROOT, "test/programs/stock");
const textOf = (name) => readFileSync(join(FOLDER, name), "utf8");

test("run takes the console's input from stdin", () => {
  const { stdout, status } = xinuMem(FOLDER, ["run", "input-line.c"], { input: textOf("input-line.in") });
  expect([stdout, status]).toEqual([textOf("input-line.out"), 0]);
});

test("test takes it from NAME.in", () => {
  const files = ["c", "in", "out"].map((ending) => [`line.${ending}`, textOf(`input-line.${ending}`)]);
  const { stdout, status } = xinuMem(folderWith(Object.fromEntries(files)), ["test", "."]);
  expect(status, stdout).toBe(0);
});
