// Decides whether C sources are a POSIX program or a Xinu one, and says so when --unix is missing.

import { readNamedFile } from "../base/files/read.ts";
import { unlessFailing } from "../base/unless-failing.ts";
import { UsageError } from "../base/usage-error.ts";
import { compile } from "../compile/compile.ts";
import type { CompileOptions } from "../compile/options.ts";
import { buildPosix } from "../compile/posix/build.ts";
import { headersIn, includesXinu, textsOf, withoutLiterals, xinuNames } from "../compile/posix/reading.ts";
import { explainPosixFailure } from "../compile/posix/refusals.ts";
import { readSource } from "../compile/source-file.ts";

type Built = Awaited<ReturnType<typeof compile>>;

const PRIVATE_START = /^XINU_PRIVATE_START=(\d+)$/;
/** The name that a compiler's or a linker's complaint is about. */
const BLAMED = /(?:error: |undefined reference to |undefined symbol: )(?:[^'`‘\n]*['`‘](?:struct )?)?(\w+)/g;
/** Xinu's calls of these names take fewer arguments than Unix's. */
const XINU_FORM = /too few arguments/;
const UNIX_HEADER = /^(sys\/.*|unistd|fcntl|errno|assert|time|math|signal|pthread|malloc|inttypes)\.h$/;
const UNIX_CALL = /\b(malloc|calloc|realloc|fork|mmap|sbrk|perror|puts|snprintf|fflush|fopen)\s*\(/;
/** Xinu has these too, but its first two shift any character, and its scanf waits for ever at the end of input. */
const UNLIKE_XINU = /\b(toupper|tolower|scanf)\s*\(/;
const ISO_CONVERSION =
  /\b[fs]?printf\s*\([^;"]*"(?:\\.|%%|%[-\d.*]*[csduoxX]|[^"%\\])*(%[-+#\d.*]*(?:[lzh]+[diux]|l?[fgepi]))/;

/** As `compile`, but under --unix a program that uses nothing of Xinu's is built as a POSIX one. */
export async function compileEither(files: readonly string[], options: CompileOptions): Promise<Built> {
  const privateStart = options.course?.defines.map((define) => PRIVATE_START.exec(define)?.[1]).find(Boolean);
  if (privateStart === undefined) return compile(files, options);
  const sources = files.map((name) => readSource(name, options.includes ?? []));
  const texts = textsOf(sources);
  if (includesXinu(texts)) return compile(files, options);

  const build = await buildPosix(sources, options, Number(privateStart));
  if (build.elf) return { elf: build.elf, warnings: build.messages };
  const refusal = new UsageError(explainPosixFailure(build, texts));
  const names = xinuNames();
  const name = [...build.messages.matchAll(BLAMED)].map(([, each]) => each).find((each) => names.has(each));
  // A program with <signal.h> means Unix's signal and kill, which Xinu's are not.
  if ((name === undefined && !XINU_FORM.test(build.messages)) || headersIn(texts).includes("signal.h"))
    throw refusal;

  const note = `note: the program uses Xinu's ${name ?? "form of a call"}, so it is built as if it included <unix.h>`;
  const { elf, warnings } = await compile(files, options).catch((error: unknown) => {
    if (!(error instanceof UsageError)) throw error;
    throw name && !/ is not supported/.test(refusal.message)
      ? new UsageError(`${error.message}\n${note}`)
      : refusal;
  });
  const forks = [...texts.values()].some((text) => /\bfork\s*\(/.test(text));
  return { elf, warnings: forks ? `${warnings}${note}, and fork leaves its globals shared\n` : warnings };
}

/** A line for sources that were given without --unix and are plainly for Unix, or nothing. */
export function unixHint(files: readonly string[], options: CompileOptions, hasFailed: boolean): string {
  // Nearly every run comes this way, so a plain Xinu program is let through without a close reading.
  if (!hasFailed && Buffer.from(readNamedFile(files[0])).includes("<xinu.h>")) return "";
  const texts = unlessFailing(() => textsOf(files.map((name) => readSource(name, options.includes ?? []))));
  if (!texts || includesXinu(texts)) return "";
  const text = [...texts.values()].join("\n");
  const sign = hasFailed
    ? (headersIn(texts).find((header) => UNIX_HEADER.test(header)) ??
      UNIX_CALL.exec(withoutLiterals(text))?.[1])
    : (ISO_CONVERSION.exec(text) ?? UNLIKE_XINU.exec(withoutLiterals(text)))?.[1];
  return sign ? `note: this looks like a program for Unix, since it has \`${sign}\`: add --unix` : "";
}
