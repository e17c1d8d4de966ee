// The byte offsets of the structs of Unix's virtual memory.

import { PTE_AVAILABLE } from "../../machine/page-table.ts";
import { frament } from "../paging/layouts.ts";
import { MAX_ORDER } from "./constants.ts";

/** A list is a ring of links through its head. Each link lies within the struct that is on the list. */
export const link = { next: 0, prev: 4, size: 8 } as const;
export const listhead = { next: 0, prev: 4, count: 8, size: 12 } as const;

/** Says which page of which object a frame or a swap slot holds. The swap map is one of these for each slot. */
export const cached = {
  /** NULL if it holds none. */
  cobject: 0,
  /** In pages, as are all offsets into objects. */
  coffset: 4,
  /** The next in its hash bucket. */
  chash: 8,
  /** On one of the object's two lists. */
  clink: 12,
  size: 20,
} as const;

/**
 * A frame's descriptor: its row of the frame table, made longer. Of Xinu's fields, `frpid` and `frpage` say who
 * faulted on the page last, and `frslot` is its block on the disk, whether in swap or in a file.
 */
export const pagedesc = {
  pgcached: frament.size,
  /** The anon_vma plus OWNER_ANON, or else the file's object. In a frame of a slab, it is the slab. */
  pgowner: 40,
  /** On a page queue, or on one of the buddy allocator's free lists. */
  pglink: 44,
  /** How many table entries map the frame, and how many of those are locked. */
  pgmapcount: 52,
  pgwired: 56,
  /** Use, modify and saved-dirty bits that no table entry has any longer, in the places that they had there. */
  pgbits: 60,
  pgqueue: 62,
  pgage: 63,
  /** Nonzero in the first frame of a block, free or taken, whose order comes next. */
  pghead: 64,
  pgorder: 65,
  size: 68,
} as const;

export const OWNER_ANON = 1;

// Xinu's frame states are FR_FREE, FR_LOADING and FR_MAPPED. Here the last includes cached pages that no one maps.
/** Its page has been evicted, but the frame is kept until the write is known to have succeeded. */
export const FR_LEAVING = 3;
export const FR_WIRED = 5;
/** Taken by alloc_pages. */
export const FR_KERNEL = 6;
export const FR_SLAB = 7;

/** The page queues, by `pgqueue`. Each way of reclaiming uses some of them. */
export const Queue = {
  none: 0,
  wired: 1,
  active: 2,
  inactive: 3,
  inactiveDirty: 4,
  inactiveClean: 5,
  discardable: 6,
  clean: 7,
  dirty: 8,
} as const;

/** In a table entry: mlock has locked the page. */
export const PTE_WIRED = PTE_AVAILABLE << 1;
/** The process has used the page in this working-set window. It stays set when the page is unmapped. */
export const PTE_SEEN = PTE_AVAILABLE << 2;

/** A run of pages of one process, with one protection, that shows part of one object. */
export const vmregion = {
  /** On its space's list, in address order. */
  rglink: 0,
  rgpid: 8,
  rgstart: 12,
  rgend: 16,
  rgprot: 20,
  rgflags: 24,
  rgobject: 28,
  rgoffset: 32,
  /** NULL if it can have no anonymous page. */
  rganonvma: 36,
  rganonlink: 40,
  /** The object of the file that it maps, or NULL, and its children in that file's priority search tree. */
  rgfile: 48,
  rgleft: 52,
  rgright: 56,
  size: 60,
} as const;

export const RG_SHARED = 1;
export const RG_LOCKED = 2;
/** It shares a file that was opened for reading only. */
export const RG_NEVER_WRITE = 4;
export const RG_HEAP = 8;
export const RG_STACK = 16;
/** The page below a stack. */
export const RG_GUARD = 32;

/** A sequence of pages. A shadow has only those that differ from its backing object's. */
export const vmobject = {
  obtype: 0,
  /** How many regions show it directly. */
  obregions: 4,
  /** What `pgowner` is for its pages. */
  obowner: 8,
  obbacking: 12,
  /** On its backing object's list of shadows. */
  obsibling: 16,
  obshadows: 24,
  /** Lists of `cached`: its pages in frames, and its pages in swap. A page may be in both. */
  obframes: 36,
  obslots: 48,
  /** For a file: the root of its priority search tree. */
  obtree: 60,
  size: 64,
} as const;

export const OB_ANON = 1;
export const OB_SHADOW = 2;
export const OB_FILE = 3;

/** The regions that have come, by fork or by splitting, from one call of mmap. */
export const anonvma = { avregions: 0, size: listhead.size } as const;

/** The first descriptor that open gives, and how many there are from it on. */
export const FIRST_FD = 3;
export const NFD = 16;

/** What a process has besides its `vment`. Its CPU time is counted in steps. */
export const vmspace = {
  spregions: 0,
  /** The page-table length register: how many pages long the address space is. 0 if the process has none. */
  splength: 12,
  /** How many of its entries map a frame. */
  spresident: 16,
  /** The limit on those that was set for it, or 0, and the one that its fault frequency has earned it. */
  splimit: 20,
  spallowance: 24,
  /** The page that local replacement looks at next. */
  sphand: 28,
  spcputime: 32,
  /** Its CPU time when its window began, and when it last needed a frame. */
  spwindow: 36,
  splastfault: 40,
  /** How many pages it used in its last whole window. */
  spworkingset: 44,
  spminor: 48,
  spmajor: 52,
  spswapped: 56,
  /** In milliseconds: when it was last swapped out or in, and when it last ran. */
  spsince: 60,
  splastran: 64,
  /** The read that it waited for has failed. */
  spfailed: 68,
  /** The process that it is waiting for in waitpid, or 0, or SPACE_ENDED. */
  spawaited: 72,
  /** For each descriptor, a `fileopen` or NULL. */
  spfiles: 76,
  size: 76 + 4 * NFD,
} as const;

export const SPACE_ENDED = -1;

export const FILE_NAME_BYTES = 64;
/** The most pages in a file. Each file has that many blocks set aside for it. */
export const FILE_PAGES = 16384;

export const inode = {
  /** It comes first, so a file and its object have one address. `obtype` is 0 if the row is free. */
  iobject: 0,
  iname: vmobject.size,
  /** In bytes. */
  isize: 128,
  /** A bit for each page whose block has been written. The others are holes, which read as zeros. */
  iwritten: 132,
  size: 132 + FILE_PAGES / 8,
} as const;

/** What open makes. fork shares it, and so shares the position. */
export const fileopen = { frefs: 0, finode: 4, fflags: 8, fposition: 12, size: 16 } as const;

/** A range of frames, with a list of free blocks for each order. */
export const zone = {
  zfirst: 0,
  zend: 4,
  zfree: 8,
  zlists: 12,
  size: 12 + (MAX_ORDER + 1) * listhead.size,
} as const;

export const CACHE_NAME_BYTES = 24;

export const kmemcache = {
  kname: 0,
  /** The size of an object, as it was asked for. 0 if the row is free. */
  ksize: CACHE_NAME_BYTES,
  /** A slab is a block of this order, with so many objects, which start this far into it. */
  korder: 28,
  kperslab: 32,
  kfirst: 36,
  kinuse: 40,
  kfull: 44,
  kpartial: 56,
  kempty: 68,
  size: 80,
} as const;

/** The start of a slab. `slnext` is 16 bits for each object: the next free one, SLAB_END or SLAB_TAKEN. */
export const slab = { sllink: 0, slcache: 8, slinuse: 12, slfree: 16, slnext: 20, size: 24 } as const;

export const SLAB_END = 0xffff;
export const SLAB_TAKEN = 0xfffe;
