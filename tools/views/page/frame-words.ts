// What the page of a run and the page of a dump both say of the frames under --unix.
import type { Frame } from "./model.ts";

/** Whose a frame is, and what it holds. */
export type Contents = Pick<Frame, "pid" | "loading" | "holds" | "status">;

export const FOR_SLAB: Contents = { pid: null, loading: false, holds: ["a slab", ""], status: "kernel" };
export const FOR_ALLOC_PAGES: Contents = {
  pid: null,
  loading: false,
  holds: ["alloc_pages", ""],
  status: "kernel",
};

/** In place of a policy's name, unless --reclaim leaves the choice to the policy. */
export function reclaimName(reclaim = "policy"): string | undefined {
  return reclaim === "policy" ? undefined : `${reclaim} reclaim, which does not use the hand`;
}
