import { expect, test } from "vitest";
import { RangeMap } from "../../../tools/base/range-map.ts";

test("a range that runs past 4 GiB ends there, and does not wrap round", () => {
  const map = new RangeMap();
  map.set(2 ** 32 - 8, 2 ** 32 + 2 ** 20, "wild");
  expect([map.spanAt(2 ** 32 - 1)?.value, map.spanAt(0)]).toEqual(["wild", undefined]);
});
