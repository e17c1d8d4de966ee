import { OPTIONAL_CALLS } from "./calls/optional-calls.ts";
import type { NamedCall, SystemCall } from "./calls/system-call.ts";
import { SYSTEM_CALLS } from "./calls/system-calls.ts";
import type { Profile } from "./core/profile.ts";
import { FIRST_OPTIONAL_CALL, OPTIONAL_CALL_NAMES, SYSTEM_CALL_NAMES } from "./include/abi.ts";
import { INITSTK, MINSTK, NPROC, QUANTUM } from "./include/constants.ts";
import { heapBounds } from "./memory/meminit.ts";
import { frament } from "./paging/layouts.ts";
import { POLICIES } from "./paging/policies/index.ts";
import { XINU_PAGER } from "./paging/xinu-pager.ts";

/** Where the numbers of a profile's own calls start, clear of all that stock Xinu will ever have. */
export const FIRST_ADDED_CALL = 256;

/** Stock Xinu's calls, with those of the same name replaced and the others added. */
export function callsWith(own: Readonly<Record<string, SystemCall>>): NamedCall[] {
  const calls: NamedCall[] = SYSTEM_CALL_NAMES.map((name) => ({
    name,
    ...(own[name] ?? SYSTEM_CALLS[name]),
  }));
  // A profile's own `read`, say, has a number among its own calls, and stock Xinu's is left out.
  for (const [index, name] of OPTIONAL_CALL_NAMES.entries())
    if (!Object.hasOwn(own, name)) calls[FIRST_OPTIONAL_CALL + index] = { name, ...OPTIONAL_CALLS[name] };
  const added = Object.keys(own).filter((name) => !Object.hasOwn(SYSTEM_CALLS, name));
  for (const [index, name] of added.entries()) calls[FIRST_ADDED_CALL + index] = { name, ...own[name] };
  return calls;
}

/** Xinu as it comes, with our demand paging. Every other profile starts from this one. */
export const STOCK: Profile = {
  name: "stock",
  config: {},
  calls: callsWith({}),
  pager: XINU_PAGER,
  policies: POLICIES,
  macros: (): Record<string, number> => ({}),
  compilerFlags: (): string[] => [],

  nproc: NPROC,
  mainPid: 2,
  pidStep: 1,
  quantum: QUANTUM,
  minstk: MINSTK,
  initstk: INITSTK,
  hasStartupProcess: true,
  tellsParent: true,
  farewell: "\n\nAll user processes have completed.\n\n",

  tablesInFrames: false,
  tablesAboveFrames: false,
  heapBounds,
  hasVgetmem: true,
  stateBytes: (): number => 0,
  frameRowBytes: frament.size,
  identityMapEnd: ({ memory }): number => memory,
};
