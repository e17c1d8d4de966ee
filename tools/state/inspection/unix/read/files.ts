import { NULL } from "../../../../../kernel/include/constants.ts";
import { hex } from "../../../../../kernel/include/hex.ts";
import type { Descriptor, DiskFile, TreeNode } from "../model.ts";
import type { UnixReader } from "../reader.ts";

/** A path spells out a region's offset and then its address, and neither has more than 32 bits. */
const DEEPEST = 64;

export function readFiles(reader: UnixReader, descriptors: readonly Descriptor[]): DiskFile[] {
  return reader.rows("inodetab").flatMap((row, index): DiskFile | [] => {
    const { address } = row;
    if (reader.row("vmobject", address).unsigned("obtype") === 0) return [];
    const own = descriptors.filter(({ object }) => object === address).sort((a, b) => a.offset - b.offset);
    return {
      address,
      name: row.text("iname"),
      size: row.unsigned("isize"),
      firstBlock: index * reader.layout.filePages,
      cached: own.map(({ offset }) => offset),
      dirty: own.filter(({ modify, savedDirty }) => modify || savedDirty).map(({ offset }) => offset),
      tree: readTree(reader, address),
    };
  });
}

function readTree(reader: UnixReader, file: number): TreeNode[] {
  const nodes = new Map<number, TreeNode>();
  const visit = (pointer: number, path: string): void => {
    const region = reader.ram.u32(pointer);
    if (region === NULL) return;
    if (nodes.has(region) || path.length > DEEPEST || !reader.fits("vmregion", region)) {
      reader.report(
        "priority-tree",
        pointer,
        `a file's tree leads to ${hex(region)}, which cannot be a node there`,
      );
      return;
    }
    nodes.set(region, { region, path });
    visit(reader.row("vmregion", region).addressOf("rgleft"), `${path}L`);
    visit(reader.row("vmregion", region).addressOf("rgright"), `${path}R`);
  };
  visit(reader.row("vmobject", file).addressOf("obtree"), "");
  return [...nodes.values()];
}
