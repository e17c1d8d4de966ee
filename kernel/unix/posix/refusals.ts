// The two ways in which the library says that this machine is about to differ from Linux.
import { halt } from "../../core/halt.ts";
import type { Kernel } from "../../core/kernel.ts";
import { OK } from "../../include/constants.ts";
import type { Status } from "../../include/types.ts";

export function unsupported(kernel: Kernel, what: string): never {
  halt(kernel, "panic", { kind: "unsupported", message: `xinu-mem does not support ${what}` });
}

export function limited(kernel: Kernel, message: string): Status {
  const warning = {
    kind: "machine-limit",
    severity: "warning",
    message,
    notes: ["on Linux it might succeed"],
  };
  kernel.on.fault?.(warning, false);
  return OK;
}
