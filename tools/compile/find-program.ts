import { accessSync, constants, statSync } from "node:fs";
import { basename, delimiter, resolve } from "node:path";
import { unlessFailing } from "../base/unless-failing.ts";

const SUFFIXES = process.platform === "win32" ? [".exe", ""] : [""];

/** The absolute path of a program given by name or by path, found as a shell would find it. */
export function findProgram(name: string): string | undefined {
  return placesFor(name).find(isProgram);
}

/** The same for a file that has the name, but may not be run. */
export function findFile(name: string): string | undefined {
  return placesFor(name).find((path) => unlessFailing(() => statSync(path).isFile()));
}

function placesFor(name: string): string[] {
  const folders = basename(name) === name ? (process.env.PATH ?? "").split(delimiter).filter(Boolean) : ["."];
  return folders.flatMap((folder) => SUFFIXES.map((suffix) => resolve(folder, name + suffix)));
}

function isProgram(path: string): boolean {
  try {
    if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
