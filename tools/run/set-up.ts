// Decides which kernel to boot, and on what machine. The command and the library both start here.
import type { Config } from "../../kernel/core/config.ts";
import type { Profile } from "../../kernel/core/profile.ts";
import { UNIX_DEFAULTS } from "../../kernel/unix/settings.ts";
import { isScript } from "../base/files/kinds.ts";
import { UsageError } from "../base/usage-error.ts";
import { courseNamed } from "../load/courses.ts";
import { configure } from "./configure.ts";
import { type DiskFiles, unixProfile } from "./unix.ts";

export interface Setup {
  /** Stock Xinu, a course or Unix. */
  readonly profile: Profile;
  readonly config: Config;
}

/** What decides the profile, besides the settings. */
export interface ProfileChoice {
  readonly course?: string;
  /** The macros, and failing those the program's own files, choose among a course's variants. */
  readonly defines?: readonly string[];
  readonly sources?: readonly string[];
  /** Is given a line for the user, if those files have chosen other than the default. */
  readonly onGuess?: (note: string) => void;
  readonly diskFiles?: DiskFiles;
}

/** Names a setting as the user did. */
type Label = (key: keyof Config) => string;

export function setUp(given: Partial<Config>, choice: ProfileChoice, label: Label = String): Setup {
  const { course, defines, sources, onGuess, diskFiles } = choice;
  const profile = wantsUnix(given, choice, label)
    ? unixProfile(diskFiles)
    : courseNamed(course, defines, sources, onGuess);
  const config = configure(given, label, profile);
  if (course !== undefined && sources?.some(isScript)) throw new UsageError("--course is for C programs");
  return { profile, config };
}

/** Whether anything is asked for that needs the virtual memory of Unix, and so implies it. */
function wantsUnix(given: Partial<Config>, { course, diskFiles }: ProfileChoice, label: Label): boolean {
  const keys = Object.keys(UNIX_DEFAULTS) as (keyof typeof UNIX_DEFAULTS)[];
  const key = keys.find((name) => given[name] !== undefined && given[name] !== false);
  if (key === undefined && diskFiles === undefined) return false;
  const cause = key === undefined ? "a file on the disk" : label(key);
  if (course !== undefined) throw new UsageError(`${cause} cannot be used with a course`);
  if (given.unix === false) throw new UsageError(`${cause} cannot be used with unix: false`);
  return true;
}
