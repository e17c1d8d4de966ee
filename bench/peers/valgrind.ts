// A workload under Valgrind's memcheck, built for the host with host/xinu.h in place of Xinu.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { peerTrial, type Trial } from "../measure.ts";
import { ownOutputOf, sourceOf } from "../workloads.ts";
import type { Peer } from "./peer.ts";

const BUILD_FLAGS = ["-O0", "-g", "-fno-builtin", "-Ibench/peers/host"];
/** Any error that memcheck finds in a workload fails the trial. */
const MEMCHECK_FLAGS = ["--tool=memcheck", "--quiet", "--error-exitcode=1"];
const NEED_PROCESSES = ["pool"];

export const VALGRIND: Peer = {
  command: "valgrind",

  build(workload: string, scratch: string): Trial | undefined {
    if (NEED_PROCESSES.includes(workload)) return undefined;
    const program = join(scratch, workload);
    execFileSync("gcc", [...BUILD_FLAGS, sourceOf(workload), "-o", program]);
    return peerTrial(this.command, [...MEMCHECK_FLAGS, program], ownOutputOf(workload));
  },
};
