// Choosing a course, and telling the compiler about it.

import type { Config } from "../../kernel/core/config.ts";
import type { Profile } from "../../kernel/core/profile.ts";
import { COURSES } from "../../kernel/courses/index.ts";
import { FIRST_ADDED_CALL, STOCK } from "../../kernel/stock.ts";
import { readNamedFile } from "../base/files/read.ts";
import { decodeText } from "../base/files/text.ts";
import { unlessFailing } from "../base/unless-failing.ts";
import { UsageError } from "../base/usage-error.ts";
import type { CompileOptions } from "../compile/options.ts";
import { COURSE_TRAITS } from "./course-traits.ts";

const UNIX_TELLTALE = /\b(unix\.h|mman\.h|unistd\.h|mmap|fork|kmalloc|alloc_pages|kmem_cache_create)\b/;

/** What shows that a csc501 program has 16 stores: it says so, uses LRU or LFU, or maps eleven stores. */
const SIXTEEN_STORES = /define\s+MAX_BSTORE\s+16\b|srpolicy\s*\(\s*L[RF]U\b\s*\)?|maxpage\s*\/\s*100\b/;
const EIGHT_STORES = /define\s+MAX_BSTORE\s+8\b/;
const COMMENT_OR_LITERAL = /\/\*.*?\*\/|\/\/(?:\\\r?\n|[^\n])*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/gs;

/** `defines` are the -D flags, which may choose a variant. Where they do not, the program's `files` may. */
export function courseNamed(
  name: string | undefined,
  defines: readonly string[] = [],
  files: readonly string[] = [],
  onGuess?: (note: string) => void,
): Profile {
  if (name === undefined) return STOCK;
  const key = name.toLowerCase();
  if (key === "ece465") throw new UsageError("for ECE 465, give --course ece565 -DECE465");
  if (!Object.hasOwn(COURSES, key))
    throw new UsageError(`there is no course ${name}; choose from ${Object.keys(COURSES).join(", ")}`);
  const macros = new Map(defines.map((define) => [define.split("=")[0], define.split("=")[1] ?? "1"]));
  if (key === "csc501") macros.set("NBSTORES", storeCount(macros.get("NBSTORES"), files, onGuess));
  return COURSES[key](macros);
}

export function courseForCompiler(profile: Profile, config: Config): CompileOptions["course"] {
  if (profile === STOCK) return undefined;
  const stubs = profile.calls.flatMap(({ name }, number) =>
    number >= FIRST_ADDED_CALL ? [`STUB(${name},${number})`] : [],
  );
  const macros = Object.entries(profile.macros(config)).map(([name, value]) => `${name}=${value}`);
  const defines = [...macros, `XINU_COURSE_CALLS=${stubs.join(" ")}`];
  const source = config.unix ? "unix/unix.c" : `courses/${profile.name}/course.c`;
  return { name: profile.name, source, defines, flags: profile.compilerFlags };
}

/** For sources that did not compile: a line that names their course or --unix, if they plainly have one. */
export function courseHint(files: readonly string[]): string {
  const text = textOf(files);
  const [unix] = UNIX_TELLTALE.exec(text) ?? [];
  if (unix) return `\nnote: for \`${unix}\`, add --unix and #include <unix.h>`;
  for (const [name, { telltale }] of Object.entries(COURSE_TRAITS)) {
    const [found] = telltale.exec(text) ?? [];
    if (found)
      return `\nnote: this looks like a program for ${name}, since it has \`${found}\`: add --course ${name}`;
  }
  return "";
}

function storeCount(
  given: string | undefined,
  files: readonly string[],
  onGuess?: (note: string) => void,
): string {
  if (given === "8" || given === "16") return given;
  if (given !== undefined) throw new UsageError(`NBSTORES must be 8 or 16, not ${given}`);
  const code = textOf(files).replace(COMMENT_OR_LITERAL, " ");
  const sign = SIXTEEN_STORES.exec(code)?.[0].replace(/\s+/g, " ");
  if (!sign || EIGHT_STORES.test(code)) return "8";
  onGuess?.(
    `note: there are 16 backing stores, since the program has \`${sign}\`; for 8, add -DNBSTORES=8\n`,
  );
  return "16";
}

/** Empty if a file cannot be read, which loading the program will report. */
function textOf(files: readonly string[]): string {
  return unlessFailing(() => files.map((file) => decodeText(readNamedFile(file))).join("\n")) ?? "";
}
