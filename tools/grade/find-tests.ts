import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { findHeader } from "../../machine/pc/multiboot.ts";
import { causeOf, readNamedFile } from "../base/files/read.ts";
import { decodeText } from "../base/files/text.ts";
import { asArgument } from "../base/text/shell.ts";
import { unlessFailing } from "../base/unless-failing.ts";
import { UsageError } from "../base/usage-error.ts";
import { readArgs } from "./args-file.ts";
import type { Test, TestSettings } from "./test.ts";

const PROGRAM = /(?<!\.d)\.(c|[cm]?ts|elf)$/;
const MAIN = /\bmain\s*[(=]|\bexport\s+default\s+(function\s*\*|\w+\s*;?\s*$)/m;

/** The programs among `paths` and in their folders, in the order given and then by name. */
export function findTests(paths: readonly string[], settings: TestSettings): Test[] {
  const found = new Map(paths.flatMap(programsAt).map((program) => [resolve(program), testOf(program)]));
  const named = new Set(paths.map((path) => resolve(path)));
  const linked = new Set(settings.with?.map((file) => resolve(file)));
  const parts = new Set([...found.values()].flatMap(filesInArgs));

  return [...found].flatMap(([path, test]) => {
    if (named.has(path)) return [test];
    // A C file that is named like a kernel is its source.
    if (linked.has(path) || (!isKernel(path) && found.has(path.replace(PROGRAM, ".elf")))) return [];
    if (existsSync(test.out)) return [test];
    if (parts.has(path)) return [];
    if (!isKernel(path) && !hasMain(test.program))
      return [{ ...test, skip: `it has no main and no ${basename(test.out)}` }];
    return [settings.update ? test : { ...test, skip: noExpectedOutput(test) }];
  });
}

export function noExpectedOutput({ out }: Test): string {
  return `there is no ${basename(out)}; --update writes it`;
}

export function isKernel(program: string): boolean {
  return program.endsWith(".elf");
}

/** What --keep-elf has left in a folder is no kernel. */
function isKernelFile(path: string): boolean {
  return (unlessFailing(() => findHeader(readNamedFile(path))) ?? 0) >= 0;
}

function testOf(program: string): Test {
  const stem = asArgument(program).replace(PROGRAM, "");
  return { program: asArgument(program), out: `${stem}.out`, args: `${stem}.args`, input: `${stem}.in` };
}

function programsAt(path: string): string[] {
  try {
    if (statSync(path).isDirectory()) return programsIn(path);
  } catch (error) {
    throw new UsageError(`cannot read ${(error as NodeJS.ErrnoException).path ?? path}: ${causeOf(error)}`);
  }
  if (PROGRAM.test(path)) return [path];
  throw new UsageError(
    `cannot test ${path}: it is not a folder, or a program in C (.c) or TypeScript (.ts), or a kernel (.elf)`,
  );
}

/** Links to folders are not followed, since one could lead round in a circle. */
function programsIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = join(folder, entry.name);
      if (entry.isDirectory()) return programsIn(path);
      return PROGRAM.test(entry.name) && (!isKernel(path) || isKernelFile(path)) ? [path] : [];
    });
}

/**
 * The files that a test's .args names, which are parts of that test. An unreadable .args is reported when the
 * test runs.
 */
function filesInArgs({ args }: Test): string[] {
  try {
    return readArgs(args).map((word) => resolve(word.replace(/^--policy=/, "")));
  } catch {
    return [];
  }
}

/** A program that cannot be read counts as having a main, so that its test runs and reports the failure. */
function hasMain(program: string): boolean {
  try {
    return MAIN.test(decodeText(readNamedFile(program)));
  } catch {
    return true;
  }
}
