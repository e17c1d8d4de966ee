// Where a kernel keeps its tables, and how its structs are laid out. Tools read through this, and never
// through our own kernel's addresses, since the kernel may be real Xinu or an earlier release.
import type { UnixLayout } from "./unix-layout.ts";

/** The linker's labels for the parts of a kernel's image. */
export const MARKS = ["text", "etext", "data", "edata", "bss", "ebss", "end"];

export interface Field {
  readonly offset: number;
  readonly size: number;
}

export interface Struct {
  readonly size: number;
  readonly fields: Readonly<Record<string, Field>>;
}

export interface Extent {
  readonly address: number;
  readonly size: number;
}

export interface Layout {
  /**
   * The kernel's variables by name, and the `MARKS`, whose size is 0. An array's length is
   * its size over that of its struct. Any may be missing.
   */
  readonly variables: Readonly<Record<string, Extent | undefined>>;
  /** `bpentry` may lack `bpsize`. */
  readonly structs: Readonly<Record<"memblk" | "bpentry" | "sentry" | "qentry" | "procent", Struct>>;
  /** Missing for today's Xinu, and for ours. See families.ts. */
  readonly family?: "classic";
  /** Only for our own kernel. */
  readonly paging?: PagingLayout;
  /** Only for a run with --unix. */
  readonly unix?: UnixLayout;
}

export interface PagingLayout {
  /** The virtual address at which private heaps start. */
  readonly privateHeap: number;
  readonly swapSlots: number;
  /** Set if a course was chosen. Its tables may lie among the frames, and it may map more than a heap. */
  readonly course?: string;
  /** The name of each policy, by its srpolicy number. */
  readonly policies: Readonly<Record<number, string>>;
  readonly areas: Readonly<Record<PagingArea, Extent>>;
  readonly structs: Readonly<Record<"frament" | "vment" | "vmemblk" | "bitmap", Struct>>;
}

type PagingArea =
  | "frames"
  | "pageTables"
  | "frametab"
  | "vmtab"
  | "ctxtab"
  | "vmemblks"
  | "frameBitmap"
  | "swapBitmap"
  | "clockhand"
  | "currpolicy";
