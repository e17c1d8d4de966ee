// For frames in the high zone, alloc_pages returns a physical address that is no pointer.
import type { Observation, RelatedSite } from "../../findings/findings.ts";
import { type Access, describeAccess } from "./access.ts";
import { type Block, describeBlock } from "./block.ts";

/** Where a block came from, for a fault at its physical address. */
export function highZoneCause(block: Block | undefined): RelatedSite[] {
  if (!block?.isHigh || !block.allocatedAt) return [];
  const message =
    "this is a physical address in the high zone, and no pointer: ask for ZONE_NORMAL in alloc_pages";
  return [{ message, site: block.allocatedAt }];
}

/** The identity map covers at least 16 MiB, so on a small machine the access does not fault. */
export function highZoneFault(access: Access, block: Block): Observation {
  return {
    kind: "invalid-address",
    message: `${describeAccess(access)}, which is in ${describeBlock(block)} of the high zone`,
    address: access.address,
    related: highZoneCause(block),
    notes: ["the access succeeds only because the identity map happens to reach this far"],
  };
}
