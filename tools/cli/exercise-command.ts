import { lstatSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { causeOf } from "../base/files/read.ts";
import { LIBXC_DIRECTORY } from "../base/libxc-directory.ts";
import { asArgument, commandLine } from "../base/text/shell.ts";
import { UsageError } from "../base/usage-error.ts";
import { writeOut } from "./streams.ts";

const EXERCISES = join(dirname(LIBXC_DIRECTORY), "exercises");
/** The exercises, in the order in which a student should do them. */
const NAMES = ["first-fit", "coalesce", "best-fit", "buffer-pools", "reclaim", "global-clock"];
/** The header that the tests of several exercises include. */
const ARENA = "arena.h";

/** Returns the exit status. */
export function exerciseCommand(
  name: string | undefined,
  folder: string | undefined,
  flags: { readonly solution?: boolean },
): number {
  if (name === undefined) listExercises();
  else copyExercise(name, folder ?? name, flags.solution === true);
  return 0;
}

function listExercises(): void {
  for (const name of NAMES) writeOut(`${name.padEnd(14)}${/^# (.*)/.exec(taskOf(name))?.[1]}\n`);
  writeOut("\nCopy one out with: xinu-mem exercise NAME [folder]\n");
}

/** Writes nothing if any of the exercise's files is in the folder already. */
function copyExercise(name: string, folder: string, withSolution: boolean): void {
  if (!NAMES.includes(name))
    throw new UsageError(`there is no exercise ${name}; choose from ${NAMES.join(", ")}`);
  const files = filesOf(name, withSolution);
  try {
    const taken = [...files.keys()].find((file) => lstatSync(join(folder, file), { throwIfNoEntry: false }));
    if (taken) throw new Error(`${join(folder, taken)} is there already; name another folder`);
    for (const [file, contents] of files) {
      mkdirSync(dirname(join(folder, file)), { recursive: true });
      writeFileSync(join(folder, file), contents, { flag: "wx" });
    }
  } catch (error) {
    const isFile = (error as NodeJS.ErrnoException).code === "ENOTDIR";
    throw new UsageError(`cannot copy to ${folder}: ${isFile ? "a file is in the way" : causeOf(error)}`);
  }
  const command = /^xinu-mem test .*/m.exec(taskOf(name))?.[0];
  const enter = commandLine(["cd", asArgument(folder || ".")]);
  writeOut(`The task is in ${join(folder, "README.md")}. To test your work:\n\n  ${enter}\n  ${command}\n`);
}

function filesOf(name: string, withSolution: boolean): Map<string, Buffer> {
  const home = join(EXERCISES, name);
  const files = new Map(
    readdirSync(home, { recursive: true, encoding: "utf8" })
      .filter((file) => statSync(join(home, file)).isFile() && (withSolution || dirname(file) !== "solution"))
      .sort()
      .map((file) => [file, readFileSync(join(home, file))]),
  );
  if ([...files.values()].some((contents) => contents.includes(`"${ARENA}"`)))
    files.set(join("tests", ARENA), readFileSync(join(EXERCISES, ARENA)));
  return files;
}

function taskOf(name: string): string {
  return readFileSync(join(EXERCISES, name, "README.md"), "utf8");
}
