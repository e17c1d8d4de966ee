import type { Kernel } from "../core/kernel.ts";
import { NULLDEV, OK } from "../include/constants.ts";
import type { Status } from "../include/types.ts";

/** Input or output on a device that is not the console. NULLDEV does nothing and returns OK, and there is no other. */
export function otherDevice(kernel: Kernel, device: number): Status {
  return device === NULLDEV ? OK : kernel.refuse(`there is no device ${device}`);
}
