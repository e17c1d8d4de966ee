// What a run adds for a POSIX program.
import type { Config } from "../../kernel/core/config.ts";
import type { Image } from "../../kernel/core/kernel.ts";
import type { Profile } from "../../kernel/core/profile.ts";
import { identityMapBytes } from "../../kernel/memory/memory-map.ts";
import { addressIn, isPosix } from "../../kernel/unix/posix/kintab.ts";
import { posixProfile } from "../../kernel/unix/posix/profile.ts";
import { stackBytes } from "../../kernel/unix/posix/space.ts";
import { PAGE_SIZE } from "../../machine/ram.ts";
import { UsageError } from "../base/usage-error.ts";

const SIGNALS: Readonly<Record<number, string>> = {
  4: "SIGILL",
  6: "SIGABRT",
  7: "SIGBUS",
  8: "SIGFPE",
  9: "SIGKILL",
  11: "SIGSEGV",
};

/** The profile that a program needs. Refuses a POSIX program that this machine cannot hold. */
export function profileFor(
  image: Image | undefined,
  profile: Profile,
  config: Config,
  args?: readonly string[],
): Profile {
  if (!image || !isPosix(image)) {
    if (args)
      throw new UsageError("--arg is for a program that includes only standard headers, under --unix");
    return profile;
  }
  if (!config.unix) throw new UsageError("this program was built for Unix: add --unix");
  const start = identityMapBytes(config, profile);
  if (addressIn(image, "data") !== start)
    throw new UsageError(
      "this program was built for another amount of memory: give the same --frames and --memory",
    );
  if (addressIn(image, "break") + PAGE_SIZE + stackBytes(config.addressLimit) > start + config.addressLimit)
    throw new UsageError(
      "the program's variables and its stack do not fit in an address space (--address-limit)",
    );
  return posixProfile(profile, args ?? []);
}

export function renderExitStatus(status = 0): string {
  if (status === 0) return "";
  const signal = SIGNALS[status - 128];
  return `note: the program's exit status is ${status}${signal ? `, which is what a shell shows for ${signal}` : ""}\n`;
}
