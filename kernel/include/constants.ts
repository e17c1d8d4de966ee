// The constants that xinu.h gives to programs, under Xinu's names.

export const OK = 1;
export const SYSERR = -1;
export const EOF = -2;
export const TIMEOUT = -3;
export const NULL = 0;

export const NPROC = 100;
export const NULLPROC = 0;
export const PNMLEN = 16;
export const NDESC = 5;
export const INITPRIO = 20;
/** Milliseconds that a process may run before its equals get a turn. */
export const QUANTUM = 2;

export const PR_FREE = 0;
export const PR_CURR = 1;
export const PR_READY = 2;
export const PR_RECV = 3;
export const PR_SLEEP = 4;
export const PR_SUSP = 5;
export const PR_WAIT = 6;
export const PR_RECTIM = 7;
/** Waiting for the disk to bring a page. Stock Xinu has no such state. */
export const PR_PAGE = 8;

export const DEFER_START = 1;
export const DEFER_STOP = 2;

export const MINSTK = 400;
export const NULLSTK = 8192;
export const INITSTK = 65536;
export const STACKMAGIC = 0x0a0aaaa9;

export const NSEM = 100;
export const S_FREE = 0;
export const S_USED = 1;

/** A row for each process, and a head and a tail for each semaphore, the ready list and the sleep queue. */
export const NQENT = NPROC + 2 * (NSEM + 2);
export const EMPTY = -1;

export const NBPOOLS = 20;
export const BP_MINB = 8;
export const BP_MAXB = 8192;
export const BP_MAXN = 2048;

export const CONSOLE = 0;
export const NULLDEV = 1;

/** What `control` can ask of the console. */
export const TC_NEXTC = 3;
export const TC_MODER = 4;
export const TC_MODEC = 5;
export const TC_MODEK = 6;
export const TC_ICHARS = 8;
export const TC_ECHO = 9;
export const TC_NOECHO = 10;
/** How many typed characters can wait to be read. */
export const TY_IBUFLEN = 128;

export const NPORTS = 30;
export const PT_MSGS = 100;
export const PT_FREE = 1;
/** A port that is being deleted or reset. */
export const PT_LIMBO = 2;
export const PT_ALLOC = 3;

export const MAXMARK = 20;

export const NBPG = 4096;

/** The replacement policies, as srpolicy numbers them. */
export const FIFO = 3;
export const GCA = 4;
export const SC = 5;
export const NTH_CHANCE = 6;
export const ENHANCED_SC = 7;
export const AGING = 8;
export const LINUX_AGING = 9;
export const RANDOM = 10;
export const LRU = 11;
export const LFU = 12;
export const WSCLOCK = 13;
