// What the page of a run and the page of a dump both say of the frames under --unix.
import type { Frame } from "./model.ts";

type Contents = Pick<Frame, "loading" | "holds" | "status">;

export const FOR_SLAB: Contents = { loading: false, holds: ["a slab", ""], status: "kernel" };
export const FOR_ALLOC_PAGES: Contents = { loading: false, holds: ["alloc_pages", ""], status: "kernel" };

export function holdingFilePage(name: string, offset: number): Frame["holds"] {
  return [`page ${offset}`, name];
}

/** In place of a policy's name, unless --reclaim leaves the choice to the policy. */
export function reclaimName(reclaim: string): string | undefined {
  return reclaim === "policy" ? undefined : `${reclaim} reclaim, which does not use the hand`;
}
