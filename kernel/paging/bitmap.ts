// Hands out the numbers 0 to length - 1, lowest first: frames, table pages and swap slots.
import type { Ram } from "../../machine/ram.ts";
import { WORD } from "../include/layouts.ts";
import type { Address } from "../include/types.ts";
import { NONE } from "./layouts.ts";

/** Where a bitmap lies in RAM. All zeros is an empty one. */
export interface Bitmap {
  readonly base: Address;
  readonly length: number;
}

/** No number below `lowest` is free, which keeps searches short. */
export const bitmap = { count: 0, lowest: 4, bits: 8 } as const;

export function bitmapBytes(length: number): number {
  return bitmap.bits + Math.ceil(length / 32) * WORD;
}

export function takenCount(ram: Ram, map: Bitmap): number {
  return ram.i32(map.base + bitmap.count);
}

export function isFull(ram: Ram, map: Bitmap): boolean {
  return takenCount(ram, map) >= map.length;
}

export function isTaken(ram: Ram, map: Bitmap, index: number): boolean {
  return (ram.i32(wordOf(map, index)) & (1 << index)) !== 0;
}

/** Takes the lowest free number, or returns NONE. */
export function take(ram: Ram, map: Bitmap): number {
  if (isFull(ram, map)) return NONE;
  for (let first = (ram.u32(map.base + bitmap.lowest) >>> 5) * 32; first < map.length; first += 32) {
    const word = ram.i32(wordOf(map, first));
    if (word === ~0) continue;
    const lowestClearBit = ~word & (word + 1);
    const index = first + 31 - Math.clz32(lowestClearBit);
    if (index >= map.length) break;
    ram.setI32(wordOf(map, first), word | lowestClearBit);
    ram.setU32(map.base + bitmap.lowest, index + 1);
    ram.add(map.base + bitmap.count, 1);
    return index;
  }
  return NONE;
}

/** Takes a given number, which is free. */
export function takeThis(ram: Ram, map: Bitmap, index: number): void {
  ram.setI32(wordOf(map, index), ram.i32(wordOf(map, index)) | (1 << index));
  ram.add(map.base + bitmap.count, 1);
}

export function giveBack(ram: Ram, map: Bitmap, index: number): void {
  if (isFull(ram, map) || index < ram.u32(map.base + bitmap.lowest))
    ram.setU32(map.base + bitmap.lowest, index);
  ram.setI32(wordOf(map, index), ram.i32(wordOf(map, index)) & ~(1 << index));
  ram.add(map.base + bitmap.count, -1);
}

function wordOf(map: Bitmap, index: number): Address {
  return map.base + bitmap.bits + (index >>> 5) * WORD;
}
