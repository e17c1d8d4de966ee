// gcc does its work in processes that it starts, cc1 and as, and Node knows only of gcc itself.
import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { unlessFailing } from "../base/unless-failing.ts";

export interface HostProcess {
  readonly pid: number;
  readonly parent: number;
  readonly residentBytes: number;
}

/** A process and all its descendants. Empty where the host does not list them, as on Windows. */
export function familyOf(
  pid: number,
  list = process.platform === "linux" ? listByProc : listByPs,
): HostProcess[] {
  const all = list();
  const family = new Set(all.filter((each) => each.pid === pid));
  // A Set's iterator also visits what is added on the way.
  for (const member of family) for (const each of all) if (each.parent === member.pid) family.add(each);
  return [...family];
}

function listByProc(): HostProcess[] {
  const pids = unlessFailing(() => readdirSync("/proc"))?.filter((name) => /^\d+$/.test(name)) ?? [];
  return pids.map((pid) => {
    const status = unlessFailing(() => readFileSync(`/proc/${pid}/status`, "latin1")) ?? "";
    const field = (name: string): number =>
      Number(new RegExp(`^${name}:\\s+(\\d+)`, "m").exec(status)?.[1] ?? 0);
    return { pid: Number(pid), parent: field("PPid"), residentBytes: field("VmRSS") * 1024 };
  });
}

export function listByPs(): HostProcess[] {
  const { stdout } = spawnSync("ps", ["-A", "-o", "pid=", "-o", "ppid=", "-o", "rss="], { encoding: "utf8" });
  return [...(stdout ?? "").matchAll(/^ *(\d+) +(\d+) +(\d+)$/gm)].map(([, pid, parent, kib]) => ({
    pid: Number(pid),
    parent: Number(parent),
    residentBytes: Number(kib) * 1024,
  }));
}
