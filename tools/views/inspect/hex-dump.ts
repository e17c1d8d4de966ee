import type { Pid } from "../../../kernel/include/types.ts";
import { PAGE_OFFSET } from "../../../machine/ram.ts";
import type { Dump } from "../../state/dump.ts";
import type { Inspection } from "../../state/inspection/model.ts";
import { Labels } from "./labels.ts";
import { type Translation, translate } from "./translate.ts";

export interface LabelledWord {
  readonly address: number;
  /** Null where the dump has no memory. */
  readonly value: number | null;
  readonly label: string | null;
}

const NO_MEMORY = { value: null, label: null } as const;

/** The words from `start`, as a process sees them. A page that is on the disk is read from there. */
export function hexDump(
  dump: Dump,
  inspection: Inspection,
  pid: Pid,
  start: number,
  length: number,
): LabelledWord[] {
  const labels = new Labels(dump, inspection);
  const words: LabelledWord[] = [];
  let page: Translation | undefined;
  for (let address = start - (start % 4); address < Math.min(start + length, 2 ** 32); address += 4) {
    const offset = address & PAGE_OFFSET;
    if (!page || offset === 0) page = translate(dump, inspection, pid, address - offset);
    words.push({ address, ...wordOf(dump, labels, page, offset) });
  }
  return words;
}

function wordOf(
  { ram, run, layout }: Dump,
  labels: Labels,
  { place, physical, slot, page }: Translation,
  offset: number,
): Omit<LabelledWord, "address"> {
  const stored = (bytes: Uint8Array | undefined, label: string): Omit<LabelledWord, "address"> =>
    bytes
      ? { value: new DataView(bytes.buffer, bytes.byteOffset).getUint32(offset, true), label }
      : NO_MEMORY;
  if (physical !== null && ram.contains(physical + offset, 4))
    return { value: ram.u32(physical + offset), label: labels.at(physical + offset) ?? null };
  if (slot !== null) return stored(run?.swap.get(slot), `in swap slot ${slot}`);
  if (place === "file")
    return stored(run?.fileBlocks?.get(page?.block ?? -1), `in block ${page?.block} of the files`);
  if (place === "unmapped" && !layout.paging) return { value: null, label: "in a page that is not present" };
  return place === "zero" ? { value: 0, label: "in a page of zeros that has no frame" } : NO_MEMORY;
}
