// A page-reference trace, as the readers hand it to the simulators.

/** The bits of a reference's flags. */
export const WRITE = 1;
/** It was made by the same instruction as the one before, which needed all its pages at once. */
export const JOINED = 2;

/**
 * Some references. A page is a 64-bit number, in two halves. The arrays may be reused for the next batch.
 * A batch never starts with a JOINED reference.
 */
export interface Batch {
  readonly low: Int32Array;
  readonly high: Int32Array;
  readonly flags: Uint8Array;
  readonly length: number;
}

export interface Trace {
  /** As `--format` names it. */
  readonly format: string;
  /** Null if the trace holds pages and not addresses. */
  readonly pageSize: number | null;
  /** What was skipped or assumed, such as a title. It is complete once the batches have been read. */
  readonly notes: readonly string[];
  /** They can be read once. A line that cannot be read is a UsageError. */
  readonly batches: AsyncIterable<Batch>;
  /** How the input was understood, and its first references. Call it once the batches have been read. */
  describe(): string[];
  /** Each other way in which the input could have been read, with the flags for it. Call it at the same time. */
  doubts(): string[];
  /** How much has been read, from 0 to 1, if the size is known. */
  progress(): number | undefined;
  /** A page as the user would know it: "7", "A" or "0x41f". */
  nameOf(low: number, high: number): string;
}
