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

test.each([
  ["a b", "a\u00a0b", "has a no-break space (U+00A0) in column 2, where a space (U+0020) is expected"],
  ["a\tb", "a       b", "has a space (U+0020) in column 2, where a tab (U+0009) is expected"],
  ["cat", "c\u0430t", 'has "\u0430" (U+0430) in column 2, where "a" (U+0061) is expected'],
  ["ok", "ok\u200b", "has an invisible character (U+200B) in column 3, where no more is expected"],
])(
  "of two lines that look the same, %j and %j, the character that differs is named",
  (expected, actual, note) => {
    expect(
      diff(output(["same", expected]), output(["same", actual]))
        ?.split("\n")
        .at(-1),
    ).toBe(`  line 2 ${note}`);
  },
);
