import { daemon } from "./daemon.ts";
import type { Experiment } from "./experiment.ts";
import { fork } from "./fork.ts";
import { greedy } from "./greedy.ts";
import { pools } from "./pools.ts";
import { scan } from "./scan.ts";
import { thrashing } from "./thrashing.ts";
import { tlb } from "./tlb.ts";

export const EXPERIMENTS: readonly Experiment[] = [fork, thrashing, scan, daemon, greedy, tlb, pools];
