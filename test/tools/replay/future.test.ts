import { expect, test } from "vitest";
import { Future, NEVER } from "../../../tools/replay/future.ts";
import { seeded } from "./traces.ts";

test.each([0, 1, 65_536, 65_537, 200_000])("each of %i references is told its page's next use", (length) => {
  const draw = seeded(length + 1);
  const low = Int32Array.from({ length }, () => draw(draw(2) ? 8 : 50_000));
  const future = new Future();
  future.add({ low, high: new Int32Array(length), flags: new Uint8Array(length), length });

  const next = new Map();
  const expected = new Int32Array(length);
  for (let time = length - 1; time >= 0; time--) {
    expected[time] = next.get(low[time]) ?? NEVER;
    next.set(low[time], time);
  }
  const read = () =>
    Array.from(future.read(), ([uses, nextUses]) => [...nextUses.subarray(0, uses.length)]).flat();
  expect(read().join()).toBe(expected.join());
  expect(read().join()).toBe(expected.join());
});
