import type { Kernel } from "../core/kernel.ts";
import { OK } from "../include/constants.ts";
import type { Status } from "../include/types.ts";

/** Sets the replacement policy, for all processes. */
export function srpolicy(kernel: Kernel, id: number): Status {
  const { replacement } = kernel;
  const policy = replacement.policies.find((candidate) => candidate.id === id);
  if (!policy) return kernel.refuse(`there is no policy ${id}`);
  if (policy !== replacement.policy) replacement.change(policy);
  return OK;
}
