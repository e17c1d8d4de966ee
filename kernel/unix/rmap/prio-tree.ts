// A radix priority search tree of the regions that map a file: McCreight's structure, as Linux 2.6 used it.
// It is a heap by where the regions end, and a radix tree by where they start. So a search for those that cover
// one page can skip each subtree that ends too early, and each that starts too late.

import type { Kernel } from "../../core/kernel.ts";
import { NULL } from "../../include/constants.ts";
import type { Address } from "../../include/types.ts";
import { FILE_PAGES, vmobject, vmregion } from "../layouts.ts";
import { broken } from "../list.ts";
import { endOffset, firstOffset } from "../space/region.ts";

const OFFSET_BITS = Math.log2(FILE_PAGES);
/** Regions that start together are told apart by the bits of their own addresses. */
const DEEPEST = OFFSET_BITS + 32;

export function addToTree(kernel: Kernel, file: Address, added: Address): void {
  const { ram } = kernel;
  let region = added;
  let pointer = file + vmobject.obtree;
  for (let depth = 0; ram.u32(pointer) !== NULL; depth++) {
    const node = ram.u32(pointer);
    // The one that ends later has the place, and the other goes on down.
    if (endOffset(kernel, region) > endOffset(kernel, node)) {
      put(kernel, pointer, region, leftOf(kernel, node), rightOf(kernel, node));
      region = node;
    }
    pointer = ram.u32(pointer) + branch(kernel, region, depth);
  }
  put(kernel, pointer, region, NULL, NULL);
}

export function removeFromTree(kernel: Kernel, file: Address, region: Address): void {
  const { ram } = kernel;
  let pointer = file + vmobject.obtree;
  for (let depth = 0; ram.u32(pointer) !== region; depth++)
    pointer = ram.u32(pointer) + branch(kernel, region, depth);
  ram.setU32(pointer, without(kernel, region, 0));
}

/** The regions that show a page of the file. */
export function searchTree(kernel: Kernel, file: Address, offset: number): Address[] {
  const found: Address[] = [];
  // No region in the subtree starts before `least`.
  const search = (node: Address, depth: number, least: number): void => {
    if (node === NULL || least > offset || endOffset(kernel, node) <= offset) return;
    if (depth > DEEPEST) broken(node);
    if (firstOffset(kernel, node) <= offset) found.push(node);
    search(leftOf(kernel, node), depth + 1, least);
    search(rightOf(kernel, node), depth + 1, least + (depth < OFFSET_BITS ? FILE_PAGES >> (depth + 1) : 0));
  };
  search(kernel.ram.u32(file + vmobject.obtree), 0, 0);
  return found;
}

/** Takes the root from a subtree, and returns the new one: whichever child ends later. */
function without(kernel: Kernel, root: Address, depth: number): Address {
  const [left, right] = [leftOf(kernel, root), rightOf(kernel, root)];
  if (left === NULL && right === NULL) return NULL;
  if (depth > DEEPEST) broken(root);
  const leftRises = right === NULL || (left !== NULL && endOffset(kernel, left) >= endOffset(kernel, right));
  const risen = leftRises ? left : right;
  const rest = without(kernel, risen, depth + 1);
  setChildren(kernel, risen, leftRises ? rest : left, leftRises ? right : rest);
  return risen;
}

/** The field of a node at this depth that leads towards the region. */
function branch(kernel: Kernel, region: Address, depth: number): number {
  if (depth > DEEPEST) broken(region);
  const bit =
    depth < OFFSET_BITS
      ? firstOffset(kernel, region) >> (OFFSET_BITS - 1 - depth)
      : region >>> (depth - OFFSET_BITS);
  return bit & 1 ? vmregion.rgright : vmregion.rgleft;
}

function put(kernel: Kernel, pointer: Address, node: Address, left: Address, right: Address): void {
  kernel.ram.setU32(pointer, node);
  setChildren(kernel, node, left, right);
}

function setChildren({ ram }: Kernel, node: Address, left: Address, right: Address): void {
  ram.setU32(node + vmregion.rgleft, left);
  ram.setU32(node + vmregion.rgright, right);
}

function leftOf({ ram }: Kernel, node: Address): Address {
  return ram.u32(node + vmregion.rgleft);
}

function rightOf({ ram }: Kernel, node: Address): Address {
  return ram.u32(node + vmregion.rgright);
}
