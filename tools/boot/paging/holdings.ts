// The frames that one address space has to itself, and the finding for those that it keeps after its process has ended.

import { hex } from "../../../kernel/include/hex.ts";
import { WORD } from "../../../kernel/include/layouts.ts";
import type { PhysicalAddress } from "../../../machine/ram.ts";
import { counted } from "../../base/text/wording.ts";
import type { Observation } from "../../findings/findings.ts";
import type { Site } from "../../findings/site.ts";
import type { Pages } from "./pages.ts";
import { entryOf, type Frame, frameName, type Page, type Space } from "./records.ts";

export interface Holding {
  readonly frame: Frame;
  readonly what: "page" | "table" | "directory";
  /** The page that the frame had last, when its process ended. */
  readonly last: Page | undefined;
  /** The entry that leads to it. */
  readonly entry?: PhysicalAddress;
  /** The store that set that entry. */
  readonly site?: Site;
}

/** Pages come first, and the directory last. */
export function holdingsOf(space: Space, pages: Pages): Holding[] {
  const holding = (
    address: PhysicalAddress,
    what: Holding["what"],
    entry?: PhysicalAddress,
    site?: Site,
  ): Holding => {
    const frame = pages.frameAt(address);
    return { frame, what, last: frame.last, entry, site };
  };
  const ownTables = space.tables.flatMap((table, index) => {
    // A table that was there before the directory was first in CR3 was linked by a store that we did not see.
    const site = table?.linkedAt === space.loadedAt ? undefined : table?.linkedAt;
    return table?.links.length === 1
      ? holding(table.address, "table", space.directory + index * WORD, site)
      : [];
  });
  const ownPages = [...space.pages.values()].flatMap(({ place }) =>
    place?.frame.pages.length === 1 && place.table.links.length === 1
      ? holding(place.frame.address, "page", entryOf(place), place.site)
      : [],
  );
  return [...ownPages, ...ownTables, holding(space.directory, "directory")];
}

export function leakOf(
  kept: readonly Holding[],
  label: string,
  endedAt: Site,
  isPassedOver: boolean,
): Observation {
  const count = (what: Holding["what"]): number => kept.filter((holding) => holding.what === what).length;
  const parts = [
    count("page") > 0 && counted(count("page"), "page"),
    count("table") > 0 && counted(count("table"), "page table"),
    count("directory") > 0 && "its page directory",
  ].filter((part) => part !== false);
  const [{ frame, what, last, site }] = kept;
  return {
    kind: "frame-leak",
    severity: "warning",
    message: `${label} has ended, but still has ${new Intl.ListFormat("en-GB").format(parts)} in frames`,
    address: frame.address,
    site: site ?? endedAt,
    related: site ? [{ message: "the process ended", site: endedAt }] : [],
    notes: [
      `${frameName(frame.address)} holds ${what === "page" && last ? `the page at ${hex(last.address)}` : `its ${what}`}`,
      isPassedOver
        ? "the kernel has since needed more frames, and has passed these over"
        : "fewer frames are left for the other processes",
    ],
  };
}
