// What the format promises of a layout. The names are spelled out, since they must outlive the kernel's own.

import { PAGE_SIZE } from "../../../machine/ram.ts";
import type { Extent, Layout, PagingLayout } from "../../state/layout.ts";
import { TABLE_ROWS } from "../../state/tables.ts";
import { integer, object, oneOf, optional, type Shape, table, text, where } from "./shapes.ts";
import { isTable, struct } from "./struct-shape.ts";
import { unixAgrees, unixShape } from "./unix-layout-shape.ts";

const MOST_SWAP_SLOTS = 1 << 20;

const VARIABLES =
  "memlist minheap maxheap buftab nbpools proctab prcount currpid semtab queuetab readylist sleepq";

export function layoutShape(ramBytes: number, isOurs: boolean): Shape<Layout> {
  const ours = (names: string): string => (isOurs ? names : "");
  const extent = where(
    object<Extent>({ address: integer(0), size: integer(0) }),
    ({ address, size }) => address + size <= ramBytes,
    "lies outside RAM",
  );
  const layout = object<Layout>({
    variables: table(extent, isOurs ? VARIABLES.split(" ") : []),
    structs: object({
      memblk: struct("mnext mlength"),
      bpentry: struct(`bpnext bpsem ${ours("bpsize")}`),
      sentry: struct("sstate scount squeue"),
      qentry: struct("qkey qnext qprev"),
      procent: struct(
        `prstate prprio prstkptr prstkbase prstklen ${ours("prsem prparent prmsg prhasmsg")}`,
        "prname",
      ),
    }),
    family: optional(oneOf("classic")),
    paging: isOurs ? pagingShape(extent) : (): undefined => undefined,
    unix: optional(unixShape(extent, ramBytes)),
  });
  return where(
    where(layout, unixAgrees, "has a unix part with an area of the wrong size"),
    ({ variables, structs }) =>
      Object.entries(TABLE_ROWS).every(
        ([name, row]) => !variables[name] || isTable(variables[name], structs[row]),
      ),
    "has a table whose size does not fit its struct",
  );
}

function pagingShape(extent: Shape<Extent>): Shape<PagingLayout> {
  const pages = where(
    extent,
    ({ address, size }) => (address | size) % PAGE_SIZE === 0,
    "is not whole pages",
  );
  const word = where(extent, ({ size }) => size === 4, "is not one word");
  const paging = object<PagingLayout>({
    privateHeap: integer(PAGE_SIZE, 2 ** 32 - PAGE_SIZE),
    swapSlots: integer(0, MOST_SWAP_SLOTS),
    course: optional(text),
    policies: table(text),
    areas: object({
      frames: pages,
      pageTables: pages,
      frametab: extent,
      vmtab: extent,
      ctxtab: extent,
      vmemblks: extent,
      frameBitmap: extent,
      swapBitmap: extent,
      clockhand: word,
      currpolicy: word,
    }),
    structs: object({
      frament: struct("frstate frbusy frpid frpage frslot frticket"),
      vment: struct("vdirectory vpages vfree vticket vloading vwaiting"),
      vmemblk: struct("vnext vaddress vlength"),
      bitmap: struct("count lowest bits"),
    }),
  });
  return where(paging, sizesAgree, "has an area of the wrong size");
}

function sizesAgree({ areas, structs, swapSlots }: PagingLayout): boolean {
  const frames = areas.frames.size / PAGE_SIZE;
  const holdsBits = ({ size }: Extent, count: number): boolean =>
    size >= structs.bitmap.fields.bits.offset + count / 8;
  return (
    areas.frametab.size === frames * structs.frament.size &&
    isTable(areas.vmtab, structs.vment) &&
    holdsBits(areas.frameBitmap, frames) &&
    holdsBits(areas.swapBitmap, swapSlots)
  );
}
