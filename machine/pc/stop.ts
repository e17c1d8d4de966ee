/** Thrown out of `Pc.run` when the machine cannot go on, or has been told not to. */
export class PcStop {
  constructor(
    readonly cause: "shutdown" | "triple-fault" | "unsupported",
    /** For `unsupported`, the name of what the kernel tried to use: "a task gate". */
    readonly what = "",
  ) {}
}

export function unsupported(what: string): never {
  throw new PcStop("unsupported", what);
}
