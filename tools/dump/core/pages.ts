import { PAGE_SIZE } from "../../../machine/ram.ts";

export const ZERO_PAGE = new Uint8Array(PAGE_SIZE);

/** It takes a part of a page too. */
export function isZero(page: Uint8Array): boolean {
  return Buffer.compare(page, ZERO_PAGE.subarray(0, page.length)) === 0;
}
