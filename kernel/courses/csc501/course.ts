// NC State's CSC 501: an older Xinu, in which any process can map a backing store with xmmap.
import { PAGE_SHIFT } from "../../../machine/ram.ts";
import { call } from "../../calls/system-call.ts";
import type { Varargs } from "../../console/format.ts";
import { fprintf, kprintf, printf, sprintf } from "../../console/printf.ts";
import type { Kernel } from "../../core/kernel.ts";
import type { Profile } from "../../core/profile.ts";
import { NULLPROC, OK, SYSERR } from "../../include/constants.ts";
import { proctab } from "../../include/globals.ts";
import { procent, WORD } from "../../include/layouts.ts";
import type { Blocking, Pid, Status } from "../../include/types.ts";
import { newDirectory } from "../../paging/address-space.ts";
import { directoryOf } from "../../paging/page-tables.ts";
import { srpolicy } from "../../paging/srpolicy.ts";
import { callsWith, STOCK } from "../../stock.ts";
import { Stores } from "../stores.ts";
import { addToVariable, setVariable } from "../variables.ts";
import { Mappings } from "./mappings.ts";
import { functionsOffPageStarts, heapOffPageStarts } from "./page-starts.ts";
import { csc501Pager, PRINTING, setPrinting } from "./pager.ts";
import { CSC501_POLICIES } from "./policies.ts";

const STORE_PAGES = 2048;
/** `pdbr` in proc.h lies over the last two of a process's five descriptors, which nothing uses. */
const PDBR = procent.size - WORD;

/** Some terms have 16 stores of 128 pages: -DNBSTORES=16. */
export function csc501(macros: ReadonlyMap<string, string>): Profile {
  const count = macros.get("NBSTORES") === "16" ? 16 : 8;
  const stores = new Stores(count, STORE_PAGES / count);
  const mappings = new Mappings(stores);
  return {
    ...STOCK,
    name: "csc501",
    // Its stores are in RAM, so no fault ever waits. Its AGING grader sleeps 3 seconds for all 8 bits to decay.
    config: { frames: 1024, policy: "second-chance", swapPages: STORE_PAGES, diskLatency: 0, period: 250 },
    macros: ({ frames, memory }): Record<string, number> => ({
      NFRAMES: frames,
      FRAME0: memory >>> PAGE_SHIFT,
      XINU_STORES: count,
    }),
    pager: csc501Pager(stores, mappings),
    policies: CSC501_POLICIES,
    nproc: 50,
    mainPid: 49,
    pidStep: -1,
    quantum: 10,
    minstk: 4096,
    initstk: 1024,
    hasStartupProcess: false,
    tellsParent: false,
    tablesInFrames: true,
    tablesAboveFrames: true,
    heapBounds: heapOffPageStarts,
    compilerFlags: functionsOffPageStarts,
    diskAddress: 0x00800000,
    stateBytes: (): number => PRINTING + WORD,

    calls: callsWith({
      vcreate: call(
        (kernel, ...args) => stores.vcreate(kernel, 1, ...args),
        ["entry", "unsigned", "int", "short", "name", "words"],
      ),
      srpolicy: call(setPolicy, ["int"]),
      grpolicy: call((kernel) => kernel.replacement.policy.id, []),
      enable_pr_debug: call((kernel) => setPrinting(kernel, true), []),
      disable_pr_debug: call((kernel) => setPrinting(kernel, false), []),
      get_bs: call((kernel, store, npages) => mappings.get_bs(kernel, store, npages), ["int", "int"]),
      release_bs: call((kernel, store) => mappings.release_bs(kernel, store), ["int"]),
      xmmap: call(
        (kernel, page, store, npages) => mappings.xmmap(kernel, page, store, npages),
        ["int", "int", "int"],
      ),
      xmunmap: call((kernel, page) => mappings.xmunmap(kernel, page), ["int"]),
      read_bs: call((kernel, ...args) => mappings.copy(kernel, "read", ...args), ["address", "int", "int"]),
      write_bs: call((kernel, ...args) => mappings.copy(kernel, "write", ...args), ["address", "int", "int"]),
      kprintf: call(withLong(kprintf), ["string", "..."]),
      printf: call(withLong(printf), ["string", "..."]),
      fprintf: call(
        (kernel, device, template, args) => fprintf(kernel, device, withoutLong(template), args),
        ["int", "string", "..."],
      ),
      sprintf: call(
        (kernel, buffer, template, args) => sprintf(kernel, buffer, withoutLong(template), args),
        ["address", "string", "..."],
        "address",
      ),
    }),

    start(kernel): void {
      setVariable(kernel, "page_replace_policy", kernel.replacement.policy.id);
      setVariable(kernel, "maxaddr", kernel.map.heapEnd - 1);
      setPdbr(kernel, NULLPROC);
    },
    created(kernel, pid): void {
      if (pid === NULLPROC) return;
      newDirectory(kernel, pid);
      setPdbr(kernel, pid);
      addToVariable(kernel, "numproc", +1);
    },
    elapsed: (kernel, milliseconds): void => addToVariable(kernel, "ctr1000", milliseconds),
  };
}

function setPolicy(kernel: Kernel, id: number): Status {
  if (srpolicy(kernel, id) !== OK) return SYSERR;
  setVariable(kernel, "page_replace_policy", id);
  return setPrinting(kernel, true);
}

function setPdbr(kernel: Kernel, pid: Pid): void {
  kernel.ram.setU32(proctab.at(pid) + PDBR, directoryOf(kernel, pid));
}

/** This Xinu's formats know `%ld`, and a long is an int. */
function withoutLong(template: string): string {
  return template.replace(
    /%%|(%[-\d.*]*)l(?=[duoxXb])/g,
    (whole, start: string | undefined) => start ?? whole,
  );
}

function withLong(printer: typeof kprintf): typeof kprintf {
  return (kernel: Kernel, template: string, args: Varargs): Blocking<number> =>
    printer(kernel, withoutLong(template), args);
}
