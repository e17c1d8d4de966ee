// The profile of --unix, with the user's files on its disk.
import { encoded } from "../../kernel/console/bytes.ts";
import type { Profile } from "../../kernel/core/profile.ts";
import { FILE_BYTES, installFile, whyNotCreate } from "../../kernel/unix/files/inodes.ts";
import { UNIX } from "../../kernel/unix/profile.ts";
import { UsageError } from "../base/usage-error.ts";

/** The contents of each, by the name that the program opens. Text is stored as UTF-8. */
export type DiskFiles = Readonly<Record<string, Uint8Array | string>>;

export function unixProfile(files: DiskFiles = {}): Profile {
  return {
    ...UNIX,
    start(kernel): void {
      UNIX.start?.(kernel);
      for (const [name, contents] of Object.entries(files)) {
        if (typeof contents !== "string" && !(contents instanceof Uint8Array))
          throw new UsageError(`the contents of the file ${name} must be a string or a Uint8Array`);
        const bytes = typeof contents === "string" ? new TextEncoder().encode(contents) : contents;
        const problem = whyNotCreate(kernel, encoded(name)) ?? whyTooLarge(bytes.length);
        if (problem) throw new UsageError(`cannot put ${name} on the disk: ${problem}`);
        installFile(kernel, encoded(name), bytes);
      }
    },
  };
}

export function whyTooLarge(bytes: number): string | undefined {
  return bytes > FILE_BYTES ? `a file there has at most ${FILE_BYTES} bytes, not ${bytes}` : undefined;
}
