// Refuses, before a run, a replacement that the kernel could not call.

import type { Image } from "../../kernel/core/kernel.ts";
import { PATCH_BYTES, REPLACEABLE_CALLS } from "../../kernel/include/abi.ts";
import { replacedIn } from "../../kernel/own-code/c-routines.ts";
import type { Replacements } from "../../kernel/programs/system.ts";
import { UsageError } from "../base/usage-error.ts";

/** The ways in which compilers fill five bytes with nothing. */
const PADDINGS = ["9090909090", "6690669090", "2e8d742600", "8d74260090", "0f1f440000", "0f1f440008"];

/** The compiler was not asked to leave room at the start of a replacement, or could not. */
export class NotPatchable extends UsageError {}

export function checkPatchable(image: Image): void {
  for (const { name, entry } of replacedIn(image)) {
    const segment = image.segments.findLast(({ address }) => address <= entry);
    const start = segment?.bytes.subarray(entry - segment.address).subarray(0, PATCH_BYTES) ?? [];
    if (!PADDINGS.includes(Buffer.from(start).toString("hex")))
      throw new NotPatchable(
        `its ${name} replaces the kernel's, so it must be C, compiled by gcc 8, clang 10 or later`,
      );
  }
}

export function checkReplacements(given: object): Replacements {
  const entries = Object.entries(given ?? {}).filter(([, body]) => body !== undefined);
  for (const [name, body] of entries) {
    if (!REPLACEABLE_CALLS.some((call) => call === name))
      throw new UsageError(`${name} cannot be replaced; these can: ${REPLACEABLE_CALLS.join(", ")}`);
    if (Object.prototype.toString.call(body) !== "[object GeneratorFunction]")
      throw new UsageError(`${name} replaces the kernel's, so it must be \`function* ${name}(sys, ...)\``);
  }
  return Object.fromEntries(entries);
}
