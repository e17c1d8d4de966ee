// The page in a frame under --unix. Its descriptor still says this just after the page has been evicted.
import { decoded } from "../../kernel/console/bytes.ts";
import type { Kernel } from "../../kernel/core/kernel.ts";
import { hex } from "../../kernel/include/hex.ts";
import { pageOf } from "../../kernel/paging/frames.ts";
import { cached, FILE_NAME_BYTES, inode, OWNER_ANON, pagedesc } from "../../kernel/unix/layouts.ts";

interface FilePage {
  readonly name: string;
  readonly offset: number;
}

/** Undefined for an anonymous page. */
export function filePageIn({ ram, map }: Kernel, frame: number): FilePage | undefined {
  const descriptor = map.frametab.at(frame);
  const owner = ram.u32(descriptor + pagedesc.pgowner);
  if (owner & OWNER_ANON || !ram.contains(owner, inode.size)) return undefined;
  const [name] = String.fromCharCode(...ram.read(owner + inode.iname, FILE_NAME_BYTES)).split("\0");
  return { name: decoded(name), offset: ram.u32(descriptor + pagedesc.pgcached + cached.coffset) };
}

/** It names no process, since a page may have several, or none. */
export function describePageIn(kernel: Kernel, frame: number): string {
  const file = filePageIn(kernel, frame);
  return file
    ? `page ${file.offset} of the file ${JSON.stringify(file.name)}`
    : `the anonymous page at ${hex(pageOf(kernel, frame))}`;
}
