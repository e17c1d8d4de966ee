// What the library in libxc/posix, its linker script and the kernel agree on.
import { NPROC } from "../../include/constants.ts";

/** The number of the first call below, clear of those that <unix.h> declares. */
export const FIRST_POSIX_CALL = 384;

/** The library calls each as `__sys_NAME`. A call's number follows from its place, so a new one goes at the end. */
// biome-ignore format: one family to a line
export const POSIX_CALL_NAMES = [
  "fork", "exit", "waitpid", "getpid", "getppid", "procstat",
  "sleepms", "milliseconds", "microseconds", "cputime",
  "open", "close", "read", "write", "lseek", "ftruncate", "fsync", "sync", "unlink", "exists", "fdflags", "fdsize",
  "mmap", "munmap", "mprotect", "msync", "mlock", "munlock",
  "malloc", "calloc", "realloc", "free",
  "dtoa", "strtod", "unsupported", "limited",
] as const;

export type PosixCallName = (typeof POSIX_CALL_NAMES)[number];

/** The symbols that only a POSIX program has. */
export const POSIX_SYMBOLS = {
  /** Where its variables start, and the page after their end. Both are private addresses. */
  data: "__posix_data",
  break: "__posix_break",
  /** Where the variables' first values are loaded, after the code. */
  dataImage: "__posix_data_image",
  /** The kernel's table of `kinent`, which the program cannot reach. The code and first values end before it. */
  kintab: "__posix_kintab",
} as const;

/** What Unix keeps of a process, and Xinu's process table does not. It outlasts the process until a wait. */
export const kinent = {
  kstate: 0,
  kparent: 4,
  /** The word that wait stores: an exit status times 256, or a signal. */
  kstatus: 8,
  /** Counts forks, so that wait can take the oldest child first. */
  kbirth: 12,
  /** Its CPU time in microseconds, and the steps of it that this includes. */
  kcputime: 16,
  kcpusteps: 20,
  size: 24,
} as const;

/** The rows are followed by a word that counts the bytes written to standard error. */
export const KINTAB_BYTES = NPROC * kinent.size + 4;

export const Kin = { none: 0, living: 1, zombie: 2 } as const;

export const SIGILL = 4;
export const SIGBUS = 7;
export const SIGFPE = 8;
export const SIGKILL = 9;
export const SIGSEGV = 11;
