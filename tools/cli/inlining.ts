// The kernel is written as many small functions, down to one for each load from RAM. V8's usual budget for
// inlining runs out long before the end of a kernel call.
import { setFlagsFromString } from "node:v8";

const BUDGETS = { small: 120, cumulative: 2500, absolute: 8000 };
/** V8 complains on stderr of a flag that it does not know, so a later one than this keeps its own budgets. */
const NEWEST_KNOWN_V8 = 14;

/** This is for the command alone: the library does not change its host's settings. */
export function inlineGenerously(): void {
  if (Number.parseInt(process.versions.v8, 10) > NEWEST_KNOWN_V8) return;
  for (const [name, bytes] of Object.entries(BUDGETS))
    setFlagsFromString(`--max-inlined-bytecode-size-${name}=${bytes}`);
}
