import type { Fault } from "../core/events.ts";
import { halt } from "../core/halt.ts";
import type { Kernel } from "../core/kernel.ts";
import { CHARACTER_STEPS } from "../include/costs.ts";

/** Writes to the console. Each character of `text` stands for one byte. */
export function print(kernel: Kernel, text: string): void {
  const { machine, config } = kernel;
  if (config.maxOutput !== 0 && machine.console.written + text.length > config.maxOutput)
    halt(kernel, "limit", outputLimit(config.maxOutput));
  for (let i = 0; i < text.length; i++) machine.console.put(text.charCodeAt(i));
  machine.work(text.length * CHARACTER_STEPS);
  kernel.on.printed?.(text);
}

export function outputLimit(maxOutput: number): Fault {
  return {
    kind: "output-limit",
    message: `the program has printed more than ${maxOutput.toLocaleString("en-US")} bytes`,
    notes: ["if it is meant to, raise --max-output, or lift the limit with --max-output 0"],
  };
}
