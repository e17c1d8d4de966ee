import { join } from "node:path";
import { expect, test } from "vitest";
import { readArgs } from "../../../tools/grade/args-file.ts";
import { folderWith } from "../../support/command.ts";

test("--file in an .args file is taken from that file's folder", () => {
  const folder = folderWith({ "t.args": "--file a.txt --file=n=b.c --file n=b.c --file x=y", "x=y": "" });
  const [a, b, odd] = ["a.txt", "b.c", "x=y"].map((name) => join(folder, name));
  expect(readArgs(join(folder, "t.args"))).toEqual([
    "--file",
    a,
    `--file=n=${b}`,
    "--file",
    `n=${b}`,
    "--file",
    odd,
  ]);
});

test.each(["\n", "\r\n"])(
  "a backslash before the line end %j joins two lines, except in a comment",
  (end) => {
    const folder = folderWith({
      "t.args": ["--frames 4 \\", "  -DA=b\\", "c # not this \\", "--pae"].join(end),
    });
    expect(readArgs(join(folder, "t.args"))).toEqual(["--frames", "4", "-DA=bc", "--pae"]);
  },
);
