// host.c, built for each kind of kernel.

import { readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import type { Profile } from "../kernel/core/profile.ts";
import type { Address } from "../kernel/include/types.ts";
import { courseForCompiler, courseNamed } from "../tools/load/courses.ts";
import { loadProgram } from "../tools/load/load.ts";
import type { LoadedProgram } from "../tools/load/program.ts";
import { configure } from "../tools/run/configure.ts";
import { unixProfile } from "../tools/run/unix.ts";
import type { Code } from "../tools/state/target.ts";
import type { Random } from "./random.ts";

export const KERNELS = ["stock", "own code", "cs503", "csc501", "ece565", "unix"] as const;
type KernelName = (typeof KERNELS)[number];

export interface Host {
  readonly profile: Profile;
  readonly program: LoadedProgram & { readonly code: Code };
  addressOf(name: "bodies" | "results" | "scratch" | "stray" | "texts"): Address;
}

const SOURCE = fileURLToPath(new URL("host.c", import.meta.url));
const OWN_CODE = fileURLToPath(new URL("../test/tools/watch/check/own-code/system/", import.meta.url));
const hosts = new Map<KernelName, Host>();

export async function hostFor(name: KernelName): Promise<Host> {
  const host = hosts.get(name) ?? (await build(name));
  hosts.set(name, host);
  return host;
}

/** Any of the kernels. Unix has the most calls, and gets the most cases. */
export function hostForCalls(random: Random): Promise<Host> {
  return hostFor(random.oneIn(2) ? "unix" : random.pick(KERNELS));
}

/** The host's program, with `bytes` as its bodies. */
export function withBodies({ program, addressOf }: Host, bytes: Uint8Array): LoadedProgram {
  const { image } = program.code;
  const segments = [...image.segments, { address: addressOf("bodies"), bytes }];
  return { ...program, code: { ...program.code, image: { ...image, segments } } };
}

async function build(name: KernelName): Promise<Host> {
  const profile =
    name === "unix"
      ? unixProfile({ data: "0123456789".repeat(5000) })
      : courseNamed(name === "stock" || name === "own code" ? undefined : name);
  const own = name === "own code" ? readdirSync(OWN_CODE).map((file) => OWN_CODE + file) : [];
  const course = courseForCompiler(profile, configure({}, String, profile));
  const program = (await loadProgram([SOURCE, ...own], { course }, () => {})) as Host["program"];
  return { profile, program, addressOf: (symbol): Address => program.code.image.symbol(symbol) as Address };
}
