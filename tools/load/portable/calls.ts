// Finds a program's uses of the functions that we have and the real kernel lacks.

import { TEXT_START } from "../../../kernel/include/abi.ts";
import { position } from "../../findings/render.ts";
import { isInUserCode } from "../../state/locator.ts";
import type { Code } from "../../state/target.ts";
import { COURSE_TRAITS, PAGING_CALLS } from "../course-traits.ts";

const OURS_ALONE = ["memdump", "poolinit", "memmove"];
/** The helpers that a compiler calls, as for 64-bit division. Xinu is linked without libgcc. */
const COMPILER_HELPER = /^__(?!xinu)/;
const CALL = 0xe8;

/** One line for each place. `course` is undefined for stock Xinu. */
export function unportableCalls({ elf, image, symbolizer, end }: Code, course: string | undefined): string[] {
  const paging = COURSE_TRAITS[course ?? ""]?.pagingCalls ?? [];
  const lacking = [
    ...OURS_ALONE,
    ...(course === undefined ? ["bcopy"] : []),
    ...PAGING_CALLS.filter((name) => !paging.includes(name)),
  ];
  // Only libxc's definitions are weak. A program that has its own can take it along.
  const ours = elf.symbols.filter(
    ({ name, kind, weak }) =>
      weak && kind === "function" && (lacking.includes(name) || COMPILER_HELPER.test(name)),
  );
  const names = new Map(ours.map(({ address, name }) => [address, name]));
  const text = Buffer.from(image.segments.find(({ address }) => address === TEXT_START)?.bytes ?? []);
  const kernel = course ?? "stock Xinu";

  const errors = new Set<string>();
  for (let at = 1; at + 4 <= Math.min(text.length, end - TEXT_START); at++) {
    // A call holds the distance to its function, and any other use holds its address.
    const word = text.readInt32LE(at);
    const name =
      (text[at - 1] === CALL ? names.get(TEXT_START + at + 4 + word) : undefined) ?? names.get(word);
    const [frame] = name === undefined ? [] : symbolizer.frames(TEXT_START + at);
    if (name === undefined || !isInUserCode(frame)) continue;
    const what = COMPILER_HELPER.test(name)
      ? `this needs the compiler's helper ${name}, which ${kernel} is not linked with`
      : `${kernel} has no ${name}`;
    errors.add(`${position(frame)}: error: ${what}`);
  }
  return [...errors];
}
