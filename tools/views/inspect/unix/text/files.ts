import { hex } from "../../../../../kernel/include/hex.ts";
import { counted } from "../../../../base/text/wording.ts";
import type { UnixMemory } from "../../../../state/inspection/unix/model.ts";
import { regionName } from "../../../../state/inspection/unix/names.ts";
import { endOffset } from "../../../../state/inspection/unix/pages.ts";

export function showFiles(memory: UnixMemory): string[] {
  if (memory.files.length === 0) return ["the disk has no file"];
  const regions = new Map(
    memory.spaces.flatMap((space) => space.regions).map((region) => [region.address, region]),
  );
  return memory.files.flatMap(({ name, size, cached, dirty, tree }) => [
    `${JSON.stringify(name)}: ${counted(size, "byte")}; cached pages: ${runsOf(cached)}; dirty: ${runsOf(dirty)}`,
    ...tree.map(({ region: address, path }) => {
      const region = regions.get(address);
      const node = region
        ? `pages ${region.offset}-${endOffset(region) - 1}, in ${regionName(region)}`
        : `${hex(address)}, which is no region`;
      return `  ${"  ".repeat(path.length)}${path.at(-1) ?? "root"}: ${node}`;
    }),
  ]);
}

/** "0-3, 7". */
function runsOf(sorted: readonly number[]): string {
  const runs = sorted.map((number, index) => {
    if (sorted[index - 1] !== number - 1) return `${index > 0 ? ", " : ""}${number}`;
    return sorted[index + 1] === number + 1 ? "" : `-${number}`;
  });
  return runs.join("") || "none";
}
