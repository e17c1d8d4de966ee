// The part of a translation that the MMU knows nothing of: the region, its objects and the disk.
import { hex } from "../../../../kernel/include/hex.ts";
import type { Pid } from "../../../../kernel/include/types.ts";
import { PROT_NONE } from "../../../../kernel/unix/constants.ts";
import { PAGE_OFFSET } from "../../../../machine/ram.ts";
import type { VmRegion } from "../../../state/inspection/unix/model.ts";
import { contentsOf, objectName, permissionsOf, regionName } from "../../../state/inspection/unix/names.ts";
import { offsetAt, type PageLocation, type Pages } from "../../../state/inspection/unix/pages.ts";
import type { Translation } from "../translate.ts";

export interface Backing {
  readonly region: VmRegion;
  readonly page: PageLocation;
}

/** Undefined if the address is in none of the process's regions. */
export function backingOf(pages: Pages, pid: Pid, address: number): Backing | undefined {
  const region = pages.regionAt(pid, address);
  return region && { region, page: pages.locate(region.object, offsetAt(region, address)) };
}

export function describeBacking(pages: Pages, { region, page }: Backing): string[] {
  const { memory } = pages;
  const chain = pages.chainOf(region.object).map(({ address }) => objectName(memory, address));
  const traits = `${permissionsOf(region)} ${contentsOf(memory, region)}`.trimEnd();
  return [
    `in ${regionName(region)} (${traits}), which shows object ${chain.join(" over ")}`,
    `it is page ${page.offset} of object ${objectName(memory, page.object)}, ${whereabouts(pages, page)}`,
  ];
}

function whereabouts({ frames }: Pages, { frame, type, device, block }: PageLocation): string {
  if (type === "beyond the file") return "which is beyond the end of the file";
  const source = block === null ? "type zero" : `device ${device}, block ${block}, type ${type}`;
  const descriptor = frames.get(frame ?? -1);
  if (!descriptor) return `which is not resident: ${source}`;
  const place = `frame ${frame}, at ${hex(descriptor.address)}`;
  return descriptor.state === "loading"
    ? `which is being read into ${place}: ${source}`
    : `which is in ${place}`;
}

/** Finishes the MMU's translation of an address that lies in a region. */
export function throughRegion(pages: Pages, walked: Translation, backing: Backing): Translation {
  const described = describeBacking(pages, backing);
  if (walked.place === "ram") return { ...walked, ...backing, steps: [...walked.steps, ...described] };

  const { region, page } = backing;
  const descriptor = pages.frames.get(page.frame ?? -1);
  const absent = (
    place: Translation["place"],
    outcome: string,
    where: Partial<Translation> = {},
  ): Translation => {
    const last = region.protection === PROT_NONE ? "be refused: the region allows none" : outcome;
    // The walk's own last step is a verdict that took no account of regions.
    const steps = [...walked.steps.slice(0, -1), ...described, `an access would fault, and ${last}`];
    return { ...walked, ...backing, place, ...where, steps };
  };
  if (descriptor && descriptor.state !== "loading")
    return absent("cache", "find the page in memory", {
      physical: descriptor.address + (walked.address & PAGE_OFFSET),
    });
  if (page.type === "swap")
    return absent("swap", `read the page from slot ${page.block}`, { slot: page.block });
  if (page.type === "file") return absent("file", "read the page from its file");
  return page.type === "zero"
    ? absent("zero", "get a page of zeros")
    : absent("unmapped", "kill the process");
}
