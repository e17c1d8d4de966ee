// The arguments of Unix's calls that `run --strace` shows by the names in unix.h.
import { hex } from "../../../kernel/include/hex.ts";
import * as unix from "../../../kernel/unix/constants.ts";

type Name = keyof typeof unix;
type Show = (value: number) => string;

const VALUES: Readonly<Record<Name, number>> = unix;
const ACCESS_MODE = unix.O_WRONLY | unix.O_RDWR;

const protection = flags("PROT_NONE", "PROT_READ", "PROT_WRITE", "PROT_EXEC");
const accessMode = oneOf("O_RDONLY", "O_WRONLY", "O_RDWR");
const openOptions = flags("O_CREAT", "O_TRUNC", "O_APPEND");

/** By call, and then by the index of the argument. */
export const NAMED_ARGUMENTS: Readonly<Record<string, Readonly<Record<number, Show>> | undefined>> = {
  mmap: { 2: protection, 3: flags("MAP_SHARED", "MAP_PRIVATE", "MAP_FIXED", "MAP_ANONYMOUS") },
  mprotect: { 2: protection },
  open: { 1: openFlags },
  lseek: { 2: oneOf("SEEK_SET", "SEEK_CUR", "SEEK_END") },
  alloc_pages: { 0: oneOf("ZONE_DMA", "ZONE_NORMAL", "ZONE_HIGH") },
};

function openFlags(value: number): string {
  const options = value & ~ACCESS_MODE;
  return accessMode(value & ACCESS_MODE) + (options ? `|${openOptions(options)}` : "");
}

function oneOf(...names: Name[]): Show {
  return (value) => names.find((name) => VALUES[name] === value) ?? String(value);
}

function flags(...names: Name[]): Show {
  return (value) => {
    const set = names.filter((name) => value & VALUES[name]);
    const unknown = set.reduce((rest, name) => rest & ~VALUES[name], value);
    return [...set, ...(unknown ? [hex(unknown)] : [])].join("|") || oneOf(...names)(0);
  };
}
