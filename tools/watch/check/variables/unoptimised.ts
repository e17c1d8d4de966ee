// Most courses build Xinu with -O0 and without -g. The instructions still show that no optimiser has been at work.

import { codeSections } from "../../../state/frame-rules.ts";
import type { Code } from "../../../state/target.ts";

/** `mov [ebp+d], eax`, and then a load or a compare of that same word, which no optimiser would leave. */
const RELOAD = /\x89\x45(.)(?:\x8b\x45|\x83\x7d)\1/gs;
/** gcc -O0 makes one in every 350 bytes of Xinu, and with optimisation there are none. */
const MOST_BYTES_PER_RELOAD = 1000;

export function looksUnoptimised({ elf }: Code): boolean {
  const texts = codeSections(elf).map(({ data }) => data);
  const text = Buffer.concat(texts).toString("latin1");
  return (text.match(RELOAD)?.length ?? 0) * MOST_BYTES_PER_RELOAD > text.length;
}
