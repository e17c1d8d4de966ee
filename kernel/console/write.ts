import type { VirtualAddress } from "../../machine/page-table.ts";
import type { Kernel } from "../core/kernel.ts";
import { checkStepLimit } from "../core/step-limit.ts";
import { CONSOLE, OK } from "../include/constants.ts";
import type { Blocking, Status } from "../include/types.ts";
import { load } from "../paging/access.ts";
import { otherDevice } from "./other-device.ts";
import { print } from "./print.ts";

const PIECE_BYTES = 256;

/** Returns OK, not a count. */
export function* write(
  kernel: Kernel,
  device: number,
  buffer: VirtualAddress,
  count: number,
): Blocking<Status> {
  if (device !== CONSOLE) return otherDevice(kernel, device);
  if (count < 0) return kernel.refuse(`the count ${count} is negative`);
  for (let done = 0; done < count; done += PIECE_BYTES) {
    const length = Math.min(count - done, PIECE_BYTES);
    kernel.on.accessing?.(buffer, done, length, "read bytes");
    let text = "";
    while (text.length < length)
      text += String.fromCharCode(yield* load(kernel, buffer + done + text.length, 1));
    print(kernel, text);
    checkStepLimit(kernel);
  }
  return OK;
}
