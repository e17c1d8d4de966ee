// The byte offsets of Xinu's structs. A test holds the C headers to them.

/** The header of a free block, kept in the block itself. */
export const memblk = { mnext: 0, mlength: 4, size: 8 } as const;

/** A buffer pool. A free buffer's first word is a `bpnext` too. */
export const bpentry = { bpnext: 0, bpsem: 4, bpsize: 8, size: 12 } as const;

/** A semaphore. */
export const sentry = { sstate: 0, scount: 4, squeue: 8, size: 12 } as const;

/** A row of the queue table: a process, or the head or tail of a queue. */
export const qentry = { qkey: 0, qnext: 4, qprev: 6, size: 8 } as const;

/** A process. */
export const procent = {
  prstate: 0,
  prprio: 2,
  prstkptr: 4,
  prstkbase: 8,
  prstklen: 12,
  prname: 16,
  prsem: 32,
  prparent: 36,
  prmsg: 40,
  prhasmsg: 44,
  prdesc: 46,
  size: 56,
} as const;

/** How deeply rescheduling is deferred, and whether it was attempted meanwhile. */
export const defer = { ndefers: 0, attempt: 4, size: 8 } as const;

/** A port. Senders wait on `ptssem` for room, and receivers on `ptrsem` for a message. */
export const ptentry = {
  ptssem: 0,
  ptrsem: 4,
  ptstate: 8,
  ptmaxcnt: 10,
  ptseq: 12,
  pthead: 16,
  pttail: 20,
  size: 24,
} as const;

/** A message in a port, or a free node. */
export const ptnode = { ptmsg: 0, ptnext: 4, size: 8 } as const;

/**
 * The console's input. `tyibuff` is a ring that is read at `tyihead` and filled at `tyitail`, both indexes. Its last
 * `tyicursor` characters are a line that is still being typed, and `tyisem` counts the others. C cannot name this one.
 */
export const ttycblk = {
  tyisem: 0,
  tyihead: 4,
  tyitail: 5,
  tyicursor: 6,
  tyimode: 7,
  tyiecho: 8,
  tyibuff: 12,
  size: 140,
} as const;

export const WORD = 4;
