import { FIFO } from "../../include/constants.ts";
import { append, firstEvictable, unlink } from "./frame-list.ts";
import type { NamedPolicy } from "./policy.ts";

/** Evicts the page that was loaded first, however much it is used. */
export const fifo: NamedPolicy = {
  name: "fifo",
  id: FIFO,
  hasHand: false,
  loaded: append,
  removed: unlink,
  victim: firstEvictable,
};
