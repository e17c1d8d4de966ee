// The stack that real Xinu's kernel uses, in bytes. Its calls run on the caller's stack; ours use none of it.
//
// Measured on real-xinu/xinu-VirtualBox at 4eb4961, built by gcc 12 with its own flags (-O0) and -fno-pie,
// under QEMU, by painting a stack and finding the lowest word written. Single-stepping and the disassembly
// agree, but for up to 12 bytes that the last function reserves and never writes.

/**
 * What a call writes below ESP as it is on entry, pointing at the return address. Each figure is for the
 * deepest ordinary path, such as one that blocks or reschedules, with no interrupt. Calls that stock Xinu
 * lacks are left out.
 */
// biome-ignore format: one family to a line
export const CALL_NEEDS: Readonly<Record<string, number>> = {
  getmem: 52, freemem: 68, getstk: 68,
  bufinit: 4, mkbufpool: 100, getbuf: 268, freebuf: 300,
  // A process that ends goes deepest when its message wakes the parent.
  create: 148, kill: 300, exit: 332, userret: 332,
  resume: 252, suspend: 220, chprio: 68, getpid: 4, getprio: 52,
  yield: 220, ready: 204, resched: 188, resched_cntl: 204,
  semcreate: 52, semdelete: 252, semreset: 252, semcount: 52, wait: 220, signal: 252, signaln: 252,
  // A sleep of 0 yields instead, and takes 32 more.
  send: 252, receive: 220, recvclr: 52, recvtime: 220, sleep: 252, sleepms: 220, unsleep: 60,
  enqueue: 24, dequeue: 140, insert: 24, insertd: 24, getfirst: 76, getlast: 76, getitem: 12, newqueue: 8,
  // Output goes deepest when a newline waits for room in the console's buffer. sprintf's %b takes 24 more.
  panic: 260, halt: 0, kputc: 68, putc: 412, kprintf: 228, printf: 572, fprintf: 572, sprintf: 180,
};

/** What a clock tick writes below the interrupted ESP when it wakes a sleeper and switches to it. */
export const CLOCK_INTERRUPT_NEED: number = 300;
