import { readFileSync } from "node:fs";
import { unlessFailing } from "../base/unless-failing.ts";

/** For each family of Linux, the IDs that /etc/os-release gives it and its install command. */
const DISTRIBUTIONS = [
  { name: "Debian or Ubuntu", ids: /\b(debian|ubuntu)\b/, install: "sudo apt install" },
  { name: "Fedora", ids: /\b(fedora|rhel|centos)\b/, install: "sudo dnf install" },
  { name: "Arch", ids: /\barch\b/, install: "sudo pacman -S" },
];

export interface Host {
  platform: string;
  arch: string;
  /** The text of /etc/os-release, or "" when there is none. */
  osRelease: string;
}

export function thisHost(): Host {
  const { platform, arch } = process;
  return { platform, arch, osRelease: unlessFailing(() => readFileSync("/etc/os-release", "utf8")) ?? "" };
}

/** What to type to get a compiler for i386 ELF. On an unknown Linux, the command for each known one. */
export function installAdvice(host: Host): string {
  if (host.platform === "darwin") return "On macOS: brew install i686-elf-gcc";
  if (host.platform === "win32") return "On Windows: winget install LLVM.LLVM";

  // Only an x86 machine's gcc makes x86 code; every clang does.
  const packages = ["x64", "ia32"].includes(host.arch) ? "gcc binutils" : "clang lld";
  const ids = host.osRelease.match(/^ID(_LIKE)?=.*/gm)?.join(" ") ?? "";
  const matching = DISTRIBUTIONS.filter((distribution) => distribution.ids.test(ids));
  return (matching.length > 0 ? matching : DISTRIBUTIONS)
    .map(({ name, install }) => `On ${name}: ${install} ${packages}`)
    .join("\n");
}
