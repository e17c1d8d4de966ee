// A course's variables are ordinary C globals, defined in its part of libxc.
import type { Kernel } from "../core/kernel.ts";

export function getVariable({ ram, image }: Kernel, name: string): number {
  const address = image.symbol(name);
  return address === undefined ? 0 : ram.i32(address);
}

export function setVariable({ ram, image }: Kernel, name: string, value: number): void {
  const address = image.symbol(name);
  if (address !== undefined) ram.setI32(address, value);
}

export function addToVariable(kernel: Kernel, name: string, change: number): void {
  setVariable(kernel, name, getVariable(kernel, name) + change);
}
