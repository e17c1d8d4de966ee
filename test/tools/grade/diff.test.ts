import { expect, test } from "vitest";
import { diff } from "../../../tools/grade/diff.ts";

const output = (lines) => Buffer.from(lines.join("\n"));
const numbered = (prefix, length) => Array.from({ length }, (_, index) => `${prefix}${index + 1}`);

test("a removed line has its expected number, and an added line its actual one", () => {
  expect(diff(output(["a", "b", "", "c", "d"]), output(["new", "a", "", "C", "d"]))).toBe(
    [
      "- expected, + actual",
      "+    1 | new",
      "     1 | a",
      "-    2 | b",
      "     3 |",
      "-    4 | c",
      "+    4 | C",
      "     5 | d",
    ].join("\n"),
  );
});

test("huge outputs with nothing in common are compared quickly", { timeout: 20_000 }, () => {
  const rows = diff(output(numbered("a", 400_000)), output(numbered("b", 400_000))).split("\n");
  expect(rows).toHaveLength(42);
  expect([rows[1], rows.at(-1)]).toEqual(["-    1 | a1", "  and more, not shown"]);
});
