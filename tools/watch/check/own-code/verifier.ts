// What the verifiers of the heap's calls and of the pools' have in common.
import { hex } from "../../../../kernel/include/hex.ts";
import type { Address } from "../../../../kernel/include/types.ts";
import { type Block, describeBlock } from "../block.ts";
import type { OpenCall } from "./open-calls.ts";

/** A word that holds a wrong value, so that a write to it is to blame. */
export interface Culprit {
  readonly address: Address;
  /** It follows "the last write to". */
  readonly name: string;
  /** It is worked out from its old value, so of several writes, any may be the wrong one. */
  readonly isSum?: boolean;
}

/** What a replacement has done wrong. The message follows "your getmem". */
export interface Problem {
  readonly address: Address;
  readonly message: string;
  readonly note?: string;
  readonly culprit?: Culprit;
}

/** Keyed by what makes a problem the same as one that was seen before. */
export type Problems = Map<string, Problem>;

/** Follows each call of a replacement, in the order of these methods. */
export interface Verifier {
  enter(call: OpenCall): void;
  /** The call has the CPU again. What is wrong before any replacement has written is not a replacement's doing. */
  resume(call: OpenCall): void;
  /** Judges the value returned, before the ledger hears of it. */
  judgeResult(call: OpenCall, result: number): Problem | undefined;
  /** Judges what the call has left behind, after the ledger has heard. */
  verify(call: OpenCall, result: number): Problem | undefined;
}

/** `what` follows "returned 0x00102000,". */
export function badAddress(result: Address, what: string): Problem {
  return { address: result, message: `returned ${hex(result)}, ${what}` };
}

/** For a block that the program gave back correctly. */
export function refusal(block: Block): Problem {
  return {
    address: block.start,
    message: `refused ${describeBlock(block)} at ${hex(block.start)}, which is in use and was given back correctly`,
    note: "it returned SYSERR, so the memory stays allocated: look at the tests that it makes of its arguments",
  };
}

/** The first of `problems` that is not among the `known`. */
export function firstNew(problems: Problems, known: Pick<Problems, "has">): Problem | undefined {
  for (const [key, problem] of problems) if (!known.has(key)) return problem;
  return undefined;
}
