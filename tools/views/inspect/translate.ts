import { hex } from "../../../kernel/include/hex.ts";
import type { Pid } from "../../../kernel/include/types.ts";
import { entryIn, follow, indexAt, UNMAPPED } from "../../../machine/page-table.ts";
import { PAGE_OFFSET } from "../../../machine/ram.ts";
import type { Dump } from "../../state/dump.ts";
import { directoryFor } from "../../state/inspection/directories.ts";
import type { Inspection } from "../../state/inspection/model.ts";
import { Pages } from "../../state/inspection/unix/pages.ts";
import { describeEntry, entryHex, readEntry, rootName, swapSlotOf } from "../../state/page-tables.ts";
import { holds } from "../../state/ranges.ts";
import { type Backing, backingOf, throughRegion } from "./unix/translate.ts";

/** What the MMU would make of an address. One in a region of --unix has a `region` and a `page` too. */
export interface Translation extends Partial<Backing> {
  readonly pid: Pid;
  readonly address: number;
  /**
   * Where its page is. A page of a private heap that has never been written out is "zero". One that is in a frame
   * which the process has no way to yet is in the "cache".
   */
  readonly place: "ram" | "cache" | "swap" | "file" | "zero" | "unmapped";
  readonly physical: number | null;
  readonly slot: number | null;
  readonly steps: readonly string[];
}

const SOURCES = { cr3: "in CR3", proctab: "from its entry in proctab", given: "from --cr3" } as const;
/** Only a student's own handler knows which absent pages a process may have. */
const LEFT_TO_HANDLER =
  "an access would fault: the page is not present, and the kernel's handler decides whether to bring it in";

export function translate(dump: Dump, inspection: Inspection, pid: Pid, address: number): Translation {
  const walked = walkTables(dump, inspection, pid, address);
  const pages = inspection.unix && new Pages(dump, inspection.unix);
  const backing = pages && backingOf(pages, pid, address);
  return pages && backing ? throughRegion(pages, walked, backing) : walked;
}

function walkTables(dump: Dump, inspection: Inspection, pid: Pid, address: number): Translation {
  const { ram, tableFormat: format } = dump;
  const namesSlots = dump.layout.paging !== undefined && !dump.layout.unix;
  const steps: string[] = [];
  const result = (
    place: Translation["place"],
    step: string,
    where: Partial<Translation> = {},
  ): Translation => ({
    pid,
    address,
    place,
    physical: null,
    slot: null,
    ...where,
    steps: [...steps, step],
  });
  const absent = (): Translation =>
    namesSlots && inspection.paging?.spaces.some((space) => space.pid === pid && holds(space, address))
      ? result("zero", "an access would fault, and get a page of zeros")
      : result(
          "unmapped",
          dump.layout.paging
            ? "an access would fault: the address is illegal for this process"
            : LEFT_TO_HANDLER,
        );

  const directory = directoryFor(dump, inspection, pid);
  if (directory === undefined)
    return result(
      "ram",
      "paging is off, or the dump does not record CR3, so the address is taken as physical",
      { physical: address },
    );

  const indexes = format.levels.map(({ name }, depth) => `${name} index ${indexAt(format, depth, address)}`);
  steps.push(
    `${hex(address)} splits into ${indexes.join(", ")} and offset 0x${(address & PAGE_OFFSET).toString(16)}`,
  );
  const [used, recorded] = inspection.directories?.filter((each) => each.pid === pid) ?? [];
  const other =
    used?.source === "cr3" && recorded ? `, though its entry in proctab has ${hex(recorded.address)}` : "";
  steps.push(
    `the ${rootName(format)} of pid ${pid}, ${SOURCES[used?.source ?? "cr3"]}, is at ${hex(directory)}${other}`,
  );

  let next = directory;
  for (const [depth, { name }] of format.levels.entries()) {
    const at = entryIn(format, depth, next, address);
    const bits = readEntry(dump, at);
    steps.push(
      `the ${name} entry, at ${hex(at)}, is ${entryHex(format, bits)}: ${describeEntry(bits, dump.layout)}`,
    );
    const slot = namesSlots && depth === format.tableDepth ? swapSlotOf(bits.entry) : undefined;
    if (slot !== undefined)
      return result("swap", `an access would fault, and read the page from slot ${slot}`, { slot });
    next = follow(ram, format, at);
    if (next === UNMAPPED) return absent();
  }
  const physical = next + (address & PAGE_OFFSET);
  return result("ram", `the frame and the offset make the physical address ${hex(physical)}`, { physical });
}
