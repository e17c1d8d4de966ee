// The constants that unix.h gives to programs. Those that Linux has have its values.

export const PROT_NONE = 0;
export const PROT_READ = 1;
export const PROT_WRITE = 2;
export const PROT_EXEC = 4;

export const MAP_SHARED = 0x01;
export const MAP_PRIVATE = 0x02;
export const MAP_FIXED = 0x10;
export const MAP_ANONYMOUS = 0x20;

export const O_RDONLY = 0;
export const O_WRONLY = 1;
export const O_RDWR = 2;
export const O_CREAT = 0x40;
export const O_TRUNC = 0x200;
export const O_APPEND = 0x400;

export const SEEK_SET = 0;
export const SEEK_CUR = 1;
export const SEEK_END = 2;

export const ZONE_DMA = 0;
export const ZONE_NORMAL = 1;
export const ZONE_HIGH = 2;
/** The largest block of frames has 2 to this power of them. */
export const MAX_ORDER = 10;

/** Where a page comes from when it is not in a frame. */
export const PAGE_ZERO = 0;
export const PAGE_SWAP = 1;
export const PAGE_FILE = 2;

/** The disk's two partitions. */
export const DEV_SWAP = 0;
export const DEV_FILES = 1;
