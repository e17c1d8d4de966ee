// NPROC and NSEM. Each shows in several places, so that one changed struct or damaged word is outvoted.
import { UsageError } from "../../base/usage-error.ts";
import type { StructName } from "../../state/stock-structs.ts";
import { best, type Evidence } from "./evidence.ts";
import { LARGEST_COUNT } from "./overrides.ts";
import type { QueueCensus } from "./queue-census.ts";

/** The heads and tails of the ready list and the sleep queue. */
export const FIXED_ROWS = 4;

export interface Counts {
  readonly NPROC: number;
  readonly NSEM: number;
  /** The rows of queuetab: NPROC + 2 * NSEM + 4, unless the kernel has queues of its own. */
  readonly NQENT: number;
}

export function findCounts(evidence: Evidence, queues: QueueCensus | undefined): Counts {
  const { symbols } = evidence;
  const length = (table: "proctab" | "semtab" | "queuetab", struct: StructName): number =>
    symbols.get(table).size / (evidence.knownSize(struct) ?? evidence.shipped[struct].size) || Number.NaN;
  const rows = length("queuetab", "qentry") || (queues?.end ?? Number.NaN);
  const semaphores = length("semtab", "sentry");
  // The semaphores' queues are made first, and the ready list next.
  const readylist = evidence.variable("readylist", 2);
  const semtab = { address: symbols.get("semtab").address, struct: evidence.struct("sentry") };
  const firstQueue = evidence.cell(semtab, 0, "squeue");

  const NPROC = elect(evidence, "NPROC", "proctab", "procent", [
    queues?.first ?? Number.NaN,
    // CSC501 makes its sleep queue before the semaphores.
    symbols.isClassic ? Math.min(firstQueue, evidence.variable("sleepq", 2) || firstQueue) : firstQueue,
    rows - FIXED_ROWS - 2 * semaphores,
    length("proctab", "procent"),
  ]);
  let inSequence = 0;
  while (evidence.cell(semtab, inSequence, "squeue") === firstQueue + 2 * inSequence) inSequence++;
  const NSEM = elect(evidence, "NSEM", "semtab", "sentry", [
    (readylist - NPROC) / 2,
    semaphores,
    (rows - FIXED_ROWS - NPROC) / 2,
    inSequence,
    // With no size for queuetab, `rows` has already cast this vote.
    symbols.get("queuetab").size > 0 && queues ? (queues.end - FIXED_ROWS - NPROC) / 2 : Number.NaN,
  ]);
  const least = NPROC + 2 * NSEM + FIXED_ROWS;
  return {
    NPROC,
    NSEM,
    NQENT: isCount(rows) && (rows > least || symbols.get("queuetab").size) ? rows : least,
  };
}

function isCount(value: number): boolean {
  return Number.isInteger(value) && value > 0 && value <= LARGEST_COUNT;
}

function elect(
  evidence: Evidence,
  name: string,
  table: "proctab" | "semtab",
  struct: StructName,
  signs: readonly number[],
): number {
  const { size } = evidence.symbols.get(table);
  const votes = signs.filter((count) => isCount(count) && size % count === 0);
  const support = (count: number): number => votes.filter((vote) => vote === count).length;
  const winners = best(votes, support);
  const given = evidence.overrides.get(name);
  if (given !== undefined) {
    if (support(given) === 0 && winners.length > 1)
      evidence.assumptions.push(
        `${name} is ${given}, as --layout says, though the dump suggests ${winners[0]}`,
      );
    return given;
  }
  const declared = size / (evidence.declared[struct]?.size ?? Number.NaN);
  if (isCount(declared)) return declared;
  if (winners.length === 0) {
    throw new UsageError(
      `${name} cannot be told from it: either ${evidence.symbols.file} is of another build, or it needs --layout ${name}=NUMBER`,
    );
  }
  if (support(winners[0]) < 2 || new Set(winners).size > 1)
    evidence.assumptions.push(
      `${name} is taken to be ${winners[0]}; if it is not, give --layout ${name}=NUMBER`,
    );
  return winners[0];
}
