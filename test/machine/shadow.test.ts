// Each expected shadow follows from what the C beside it means.
import { describe, expect, test } from "vitest";
import { Ram } from "../../machine/ram.ts";
import { Bounds, EVERYONE } from "../../machine/shadow/bounds.ts";
import { ShadowMemory } from "../../machine/shadow/memory.ts";
import { isPointer, isSurelyUnset, PLAIN, pointerTo, rules, unsetFrom } from "../../machine/shadow/rules.ts";

const [p, q, unset] = [pointerTo(7), pointerTo(8), unsetFrom(9)];
const { add, subtract, mix, and, or, shift, extract, insert } = rules;

describe("a pointer", () => {
  test.each([
    ["p + 1", add(p, PLAIN)],
    ["1 + p", add(PLAIN, p)],
    ["p - 1", subtract(p, PLAIN)],
    ["p + (q - q)", add(p, subtract(q, q))],
    ["p & ~7", and(p, PLAIN, 0x1234, ~7)],
    ["p | 1", or(p, PLAIN, 0x1234, 1)],
  ])("keeps its identity in %s", (_, shadow) => expect(shadow).toBe(p));

  test.each([
    ["p + q", add(p, q)],
    ["p - q", subtract(p, q)],
    ["p ^ q", mix(p, q)],
    ["p & 7", and(p, PLAIN, 0x1234, 7)],
    ["p + (q - p)", add(p, subtract(q, p))],
    ["p + (q - p) / 4 * 4", add(p, shift(shift(subtract(q, p), -2, 4), 2, 4))],
  ])("has none in %s", (_, shadow) => expect(isPointer(shadow)).toBe(false));

  test("is whole again when its last byte has been copied", () => {
    let copy = unset;
    const wholeness = [0, 1, 2, 3].map((lane) => {
      copy = insert(copy, extract(p, lane, 1), lane, 1);
      return isPointer(copy);
    });
    expect(wholeness).toEqual([false, false, false, true]);
  });

  test("is spoilt by a byte of another", () => {
    expect(isPointer(insert(p, extract(q, 1, 1), 1, 1))).toBe(false);
  });
});

describe("an unset value", () => {
  test("taints what is computed from it", () => {
    expect([add(p, unset), subtract(PLAIN, unset), mix(unset, p)]).toEqual([unset, unset, unset]);
  });

  test("is set a byte at a time", () => {
    const word = insert(unset, PLAIN, 1, 1);
    expect([0, 1, 2, 3].map((lane) => isSurelyUnset(extract(word, lane, 1)))).toEqual([
      true,
      false,
      true,
      true,
    ]);
  });

  test("is gone where a mask decides every bit", () => {
    expect([and(unset, PLAIN, 5, 0), or(unset, PLAIN, 5, -1)]).toEqual([PLAIN, PLAIN]);
  });
});

test("a page takes its shadows to the disk and back", () => {
  const memory = new ShadowMemory(new Ram(0x4000));
  memory.store(0x1010, 4, p);
  memory.saveBlock(3, 0x1000);
  memory.clear(0x1000, 0x1000);
  memory.restoreBlock(3, 0x2000);
  expect([memory.load(0x1010, 4), memory.load(0x2010, 4)]).toEqual([PLAIN, p]);
});

test("bounds admit only their own bytes, for their owner, until they are revoked", () => {
  const bounds = new Bounds(new Ram(0x1000).arena);
  bounds.grant(7, 0x100, 0x110, 3);
  expect([0xff, 0x100, 0x10c, 0x10d].map((at) => bounds.admits(7, at, 4, 3))).toEqual([
    false,
    true,
    true,
    false,
  ]);
  expect(bounds.admits(7, 0x100, 4, 4)).toBe(false);
  bounds.revoke(7, EVERYONE);
  expect(bounds.admits(7, 0x100, 1, 3)).toBe(false);
});
