import {
  accessSync,
  closeSync,
  constants,
  existsSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, resolve } from "node:path";
import { UsageError } from "../usage-error.ts";
import { hasFormat, type OutputFormat } from "./kinds.ts";
import { causeOf } from "./read.ts";

/** Refuses a name that is not that of one of the `formats` that `flag` can write. */
export function checkFormat(flag: string, name: string, formats: readonly OutputFormat[]): void {
  if (!formats.some((format) => hasFormat(name, format)))
    throw new UsageError(`${flag} takes a file whose name ends in ${formats.join(" or ")}, not ${name}`);
}

/** Fails now, and not after a long run, if `name` cannot be written or is one of the `inputs`. */
export function checkWritable(name: string, inputs: readonly string[]): void {
  if (inputs.some((input) => resolve(input) === resolve(name)))
    throw new UsageError(`cannot write ${name}: it is one of the input files`);
  if (!existsSync(dirname(name)))
    throw new UsageError(`cannot write ${name}: there is no folder ${dirname(name)}`);
  try {
    if (existsSync(name) && statSync(name).isDirectory()) throw new Error("it is a folder");
    accessSync(existsSync(name) ? name : dirname(name), constants.W_OK);
  } catch (error) {
    throw new UsageError(`cannot write ${name}: ${causeOf(error)}`);
  }
}

/** A file that is written under a temporary name, so that a failure leaves what was there before. */
export class OutputFile {
  private readonly path: string;
  private readonly descriptor: number;
  private readonly discard = (): void => {
    if (this.path !== this.name) rmSync(this.path, { force: true });
  };

  constructor(private readonly name: string) {
    // A device or a pipe, such as /dev/stdout, must be written to and not replaced.
    this.path = existsSync(name) && !statSync(name).isFile() ? name : `${name}.${process.pid}.tmp`;
    this.descriptor = this.attempt(() => openSync(this.path, "w"));
    process.once("exit", this.discard);
  }

  write(contents: string | Uint8Array): void {
    this.attempt(() => writeFileSync(this.descriptor, contents));
  }

  close(): void {
    this.attempt(() => {
      closeSync(this.descriptor);
      if (this.path !== this.name) renameSync(this.path, this.name);
    });
    process.off("exit", this.discard);
  }

  private attempt<Result>(act: () => Result): Result {
    try {
      return act();
    } catch (error) {
      throw new UsageError(`cannot write ${this.name}: ${causeOf(error)}`);
    }
  }
}

export function writeNamedFile(name: string, contents: string | Uint8Array): void {
  const file = new OutputFile(name);
  file.write(contents);
  file.close();
}
