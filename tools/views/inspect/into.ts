import { hex } from "../../../kernel/include/hex.ts";
import { counted } from "../../base/text/wording.ts";

/** Says how far into something an address is. */
export function into(address: number, start: number, what: string): string {
  return address === start
    ? `the start of ${what}`
    : `${counted(address - start, "byte")} into ${what}, which starts at ${hex(start)}`;
}
