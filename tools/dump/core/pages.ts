import { PAGE_SIZE } from "../../../machine/ram.ts";

export const ZERO_PAGE = new Uint8Array(PAGE_SIZE);

/** Whether a page, or a part of one, is all zeros. */
export function isZero(page: Uint8Array): boolean {
  return Buffer.compare(page, ZERO_PAGE.subarray(0, page.length)) === 0;
}
