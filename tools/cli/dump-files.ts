// `run --dump FILE`: when dumps are taken, and what they are called.

import { statSync } from "node:fs";
import { extname } from "node:path";
import { MIB } from "../../kernel/core/config.ts";
import { checkWritable, writeNamedFile } from "../base/files/write.ts";
import { endReason, reasonHere, requestReason } from "../dump/core/reasons.ts";
import { writeCore } from "../dump/core/write-core.ts";
import type { Ending, WatchedRun } from "../watch/watched-run.ts";

/** A program that calls memdump in a loop must not fill the disk. */
const MOST_REQUESTS = 100;
const MOST_REQUESTED_BYTES = 1024 * MIB;
const LONGEST_LABEL = 40;

export class DumpFiles {
  private taken = false;
  private requests = 0;
  private requestedBytes = 0;
  private refusing = false;

  /** No dump is written over one of the `inputs`. */
  constructor(
    private readonly run: WatchedRun,
    private readonly file: string,
    private readonly inputs: readonly string[],
    private readonly say: (line: string) => void,
  ) {
    run.target.listen({
      // A fatal fault leaves the machine as it is, so its dump can wait for the end.
      fault: ({ kind }, fatal): void => {
        if (!fatal) this.takeOnce(reasonHere(run, kind));
      },
      dumpRequested: (label): void => this.takeRequested(label),
    });
  }

  /** Takes the dump now, unless a fault has had it taken. */
  end(report: Ending): void {
    this.takeOnce(endReason(report));
  }

  private takeOnce(reason: string): void {
    if (!this.taken) this.write(this.file, reason);
    this.taken = true;
  }

  private takeRequested(label: string): void {
    if (this.refusing) return;
    const refusal = this.refusal();
    if (refusal !== undefined) {
      this.refusing = true;
      this.say(`note: memdump is ignored from here on, since ${refusal}`);
      return;
    }
    const name = numberedName(this.file, ++this.requests, label);
    checkWritable(name, this.inputs);
    this.requestedBytes += this.write(name, requestReason(this.run, label));
  }

  private refusal(): string | undefined {
    if (statSync(this.file, { throwIfNoEntry: false })?.isFile() === false)
      return `${this.file} is not a plain file, beside which others could go`;
    if (this.requests >= MOST_REQUESTS) return `it has written ${MOST_REQUESTS} dumps`;
    if (this.requestedBytes >= MOST_REQUESTED_BYTES)
      return `it has written ${MOST_REQUESTED_BYTES / MIB} MiB`;
    return undefined;
  }

  /** Returns the file's size. */
  private write(name: string, reason: string): number {
    const bytes = writeCore(this.run, reason);
    writeNamedFile(name, bytes);
    this.say(`wrote the dump ${name} (${reason})`);
    return bytes.length;
  }
}

/** "run.core" becomes "run.2-label.core". The label is the program's, so it cannot be let choose a path. */
function numberedName(file: string, number: number, label: string): string {
  const extension = extname(file);
  const safe = (label.slice(0, LONGEST_LABEL).match(/\w+/g) ?? []).join("-");
  return `${file.slice(0, file.length - extension.length)}.${number}${safe && `-${safe}`}${extension || ".core"}`;
}
