// Each file's priority search tree, and the open files.

import { NULL } from "../../../../../kernel/include/constants.ts";
import { hex } from "../../../../../kernel/include/hex.ts";
import { PAGE_SIZE } from "../../../../../machine/ram.ts";
import { compareMembers, groupBy } from "../../../../base/collections.ts";
import type { DiskFile, VmRegion } from "../model.ts";
import { regionName } from "../names.ts";
import { endOffset, type Pages } from "../pages.ts";
import type { UnixReader } from "../reader.ts";

export function checkFiles(reader: UnixReader, pages: Pages): void {
  const byFile = groupBy(pages.regions, ({ file }) => file);
  for (const file of pages.memory.files) {
    if (file.size > reader.layout.filePages * PAGE_SIZE)
      reader.report("file", file.address, `${file.name} has ${file.size} bytes, more than its blocks hold`);
    checkTree(reader, file, byFile.get(file.address) ?? []);
  }
}

function checkTree(reader: UnixReader, file: DiskFile, regions: readonly VmRegion[]): void {
  const report = (address: number, fault: string): void =>
    reader.report("priority-tree", address, `the tree of ${file.name} ${fault}`);
  const byAddress = new Map(regions.map((region) => [region.address, region]));
  const byPath = new Map(file.tree.map(({ path, region }) => [path, byAddress.get(region)]));
  compareMembers(
    file.tree.map(({ region }) => region),
    byAddress.keys(),
    (region, verdict) => report(file.address, `wrongly ${verdict} the region at ${hex(region)}`),
  );
  for (const [path, region] of byPath) {
    if (!region) continue;
    const parent = byPath.get(path.slice(0, -1));
    if (parent && endOffset(region) > endOffset(parent))
      report(region.address, `has ${regionName(region)} below one that ends earlier in the file`);
    if (!fullPath(region, reader.layout.filePages).startsWith(path))
      report(region.address, `has ${regionName(region)} at ${path}, where its offset does not lead`);
  }
}

/** The bits of its offset from the highest down, and then those of its own address from the lowest up. */
function fullPath({ offset, address }: VmRegion, filePages: number): string {
  const bits = (value: number, width: number): string[] => [...value.toString(2).padStart(width, "0")];
  const all = [...bits(offset, Math.log2(filePages)), ...bits(address, 32).reverse()];
  return all.map((bit) => (bit === "0" ? "L" : "R")).join("");
}

export function checkOpenFiles(reader: UnixReader, { files }: Pages): void {
  const { ram, layout } = reader;
  const report = (address: number, message: string): void => reader.report("open-file", address, message);
  const { offset, size } = layout.structs.vmspace.fields.spfiles;
  const references = new Map<number, number>();
  for (const { address } of reader.rows("spacetab"))
    for (let field = address + offset; field < address + offset + size; field += 4) {
      const opened = ram.u32(field);
      if (opened !== NULL) references.set(opened, (references.get(opened) ?? 0) + 1);
    }
  for (const row of reader.rows("opentab")) {
    const [kept, found] = [row.unsigned("frefs"), references.get(row.address) ?? 0];
    if (kept === 0 && found === 0) continue;
    references.delete(row.address);
    reader.checkCount("open-file", row.address, "the reference count of an open file", kept, found);
    const inode = row.unsigned("finode");
    if (!files.has(inode)) report(row.address, `an open file names ${hex(inode)}, which is no file`);
  }
  for (const opened of references.keys())
    report(layout.areas.spacetab.address, `a descriptor names ${hex(opened)}, which is no open file`);
}
