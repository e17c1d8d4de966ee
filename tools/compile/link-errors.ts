import { relative, resolve } from "node:path";
import { MIB } from "../../kernel/core/config.ts";
import { KERNEL_VARIABLES } from "../../kernel/include/abi.ts";
import { LIBXC_DEBUG_PREFIX } from "../base/libxc-directory.ts";
import { whyAbsent } from "./absent-names.ts";
import { NO_MAIN, PROGRAM_LIMIT, TOO_LARGE } from "./kernel-interface.ts";

/** Why a function that people expect is not here. */
const ABSENT: [names: RegExp, reason: string][] = [
  [
    /^(malloc|calloc|realloc|free)$/,
    "Xinu has no malloc or free; use getmem(nbytes) and freemem(block, nbytes)",
  ],
  [
    /^(is(alpha|upper|lower|x?digit|space|punct|alnum|print|cntrl|ascii)|to(upper|lower|ascii))$/,
    "it is a macro; add #include <ctype.h>",
  ],
  [/^va_(start|arg|copy|end)$/, "it is a macro; add #include <stdarg.h>"],
  [/^(freestk|roundmb|truncmb|isbadpid)$/, "it is a macro; add #include <xinu.h>"],
  [
    /^(puts|gets|v?snprintf|vs?printf|f(open|close|read|write|flush)|rand_r|str(cat|dup|tok|tou?l)|memchr|abort|assert|time|sqrt|pow|sin|cos|exp|log|fabs|floor|ceil)$/,
    "it is part of ISO C's library, which neither Xinu nor xinu-mem has; define it in your program",
  ],
];

// In each pair the first pattern is GNU ld's wording and the second is lld's.
const UNDEFINED = [
  /^(?<place>.*): undefined reference to `(?<name>.+)'$/gm,
  /undefined symbol: (?<name>.+)\n(>>> referenced by (?<place>.*))?/g,
];
const DUPLICATE = [
  /^(?<place>.*): multiple definition of `(?<name>.+?)'; (?<other>.*): first defined here/gm,
  /duplicate symbol: (?<name>.+)\n>>> defined at (?<other>.*)(\n>>> {2,}.*)?\n>>> defined at (?<place>.*)/g,
];

/** Puts a linker's complaints plainly. `sources` maps each object file to the source it was made from. */
export function explainLinkFailure(messages: string, sources: Map<string, string>): string {
  const problems: string[] = [];
  if (messages.includes(NO_MAIN)) {
    problems.push(
      "the program has no main; one of its files must define `process main(void)`, and not as static",
    );
  }
  if (messages.includes(TOO_LARGE)) {
    problems.push(
      `the program is too large: its code and global variables take over ${PROGRAM_LIMIT / MIB} MiB; ` +
        "shrink its arrays, or take the space from a private heap with vcreate and vgetmem",
    );
  }
  for (const { name, place } of firstMentions(messages, UNDEFINED)) {
    const reason = ABSENT.find(([names]) => names.test(name))?.[1] ?? whyAbsent(name);
    const advice = reason ?? "check its spelling, and that the file that defines it is on the command line";
    problems.push(`${whereIs(place, sources)}: '${name}' is not defined: ${advice}`);
  }
  for (const { name, place, other } of firstMentions(messages, DUPLICATE)) {
    const [first, second] = [other, place].map((text) => whereIs(text, sources));
    problems.push(
      KERNEL_VARIABLES.some((variable) => variable.name === name)
        ? `${first}: '${name}' is a variable of the kernel; declare it extern, or choose another name`
        : `${second}: '${name}' is defined twice; the first is at ${first}`,
    );
  }
  return problems.length > 0 ? problems.join("\n") : `cannot link the program:\n${messages.trimEnd()}`;
}

export function undefinedNames(messages: string): string[] {
  return firstMentions(messages, UNDEFINED).map(({ name }) => name);
}

/** The named groups of the first match for each symbol. */
function firstMentions(messages: string, patterns: RegExp[]): Record<string, string>[] {
  const mentions = patterns.flatMap((pattern) =>
    [...messages.matchAll(pattern)].map((match) => ({ ...match.groups })),
  );
  return mentions.filter(({ name }, index) => mentions.findIndex((first) => first.name === name) === index);
}

/** A linker's description of a place, cut down to the file as the user named it and the line. */
function whereIs(place: string | undefined, sources: Map<string, string>): string {
  if (place === undefined) return "the program";
  // lld may write "name:line (path:line)". GNU ld may start with its own name and the object's.
  const inner = /^.*?:\d+ \((.+:\d+)\)$/.exec(place)?.[1] ?? place;
  const [, object, path, line] =
    /^(?:.*?ld(?:\.\w+)?: )?(?:([\w-]+\.o):)?(.*?)(:\d+)?(?::?\(\..*\))?$/.exec(inner) ?? [];
  // GNU ld may place a variable at its declaration in one of our headers, which is no help.
  if (path.startsWith(LIBXC_DEBUG_PREFIX)) return sources.get(object) ?? "the program";
  if (line === undefined) return sources.get(object ?? path) ?? path;

  const given = [...sources.values()].find((source) => resolve(source) === resolve(path));
  return (given ?? relative(".", path)) + line;
}
