// The arguments of Unix's calls that `run --strace` shows by the names in unix.h.
import { hex } from "../../../kernel/include/hex.ts";
import {
  MAP_ANONYMOUS,
  MAP_FIXED,
  MAP_PRIVATE,
  MAP_SHARED,
  O_APPEND,
  O_CREAT,
  O_RDONLY,
  O_RDWR,
  O_TRUNC,
  O_WRONLY,
  PROT_EXEC,
  PROT_NONE,
  PROT_READ,
  PROT_WRITE,
  SEEK_CUR,
  SEEK_END,
  SEEK_SET,
  ZONE_DMA,
  ZONE_HIGH,
  ZONE_NORMAL,
} from "../../../kernel/unix/constants.ts";

type Names = Readonly<Record<string, number>>;
type Show = (value: number) => string;

const ACCESS_MODE = O_WRONLY | O_RDWR;

const protection = flags({ PROT_NONE, PROT_READ, PROT_WRITE, PROT_EXEC });
const accessMode = oneOf({ O_RDONLY, O_WRONLY, O_RDWR });
const openOptions = flags({ O_CREAT, O_TRUNC, O_APPEND });

/** By call, and then by the index of the argument. */
export const NAMED_ARGUMENTS: Readonly<Record<string, Readonly<Record<number, Show>> | undefined>> = {
  mmap: { 2: protection, 3: flags({ MAP_SHARED, MAP_PRIVATE, MAP_FIXED, MAP_ANONYMOUS }) },
  mprotect: { 2: protection },
  open: { 1: openFlags },
  lseek: { 2: oneOf({ SEEK_SET, SEEK_CUR, SEEK_END }) },
  alloc_pages: { 0: oneOf({ ZONE_DMA, ZONE_NORMAL, ZONE_HIGH }) },
};

function openFlags(value: number): string {
  const options = value & ~ACCESS_MODE;
  return accessMode(value & ACCESS_MODE) + (options ? `|${openOptions(options)}` : "");
}

function oneOf(names: Names): Show {
  return (value) => Object.keys(names).find((name) => names[name] === value) ?? String(value);
}

function flags(names: Names): Show {
  return (value) => {
    const set = Object.keys(names).filter((name) => value & names[name]);
    const unknown = set.reduce((rest, name) => rest & ~names[name], value);
    return [...set, ...(unknown ? [hex(unknown)] : [])].join("|") || oneOf(names)(0);
  };
}
