// What a TypeScript program is written against. These types are part of the package's API.

/** A kernel call, load or store that has not happened yet. `yield*` makes it happen, and gives its result. */
export interface Call<Result> {
  [Symbol.iterator](): Generator<unknown, Result, unknown>;
}

/** The return type of a generator function that makes calls: a process, or a helper of one. */
export type Process<Result = void> = Generator<unknown, Result, unknown>;

/** The function that a process runs. */
export type Program<Args extends unknown[] = []> = (sys: System, ...args: Args) => Process<unknown>;

/** Your own versions of the kernel's calls. Each takes `sys` and then the call's arguments. */
export interface Replacements {
  readonly getmem?: (sys: System, nbytes: number) => Process<number>;
  readonly freemem?: (sys: System, address: number, nbytes: number) => Process<number>;
  readonly getstk?: (sys: System, nbytes: number) => Process<number>;
  readonly mkbufpool?: (sys: System, bufsiz: number, numbufs: number) => Process<number>;
  readonly getbuf?: (sys: System, poolid: number) => Process<number>;
  readonly freebuf?: (sys: System, buffer: number) => Process<number>;
}

/** Unsigned and signed integers of 8, 16 and 32 bits, little-endian. */
export type ValueType = "u8" | "i8" | "u16" | "i16" | "u32" | "i32";

/** For `%s`, a string or the address of one. */
export type Printable = number | string | boolean;

/** The kernel's calls, with the names, arguments and results that they have in C. A failure is SYSERR. */
export interface System {
  getmem(nbytes: number): Call<number>;
  freemem(address: number, nbytes: number): Call<number>;
  /** Returns the address of the highest word. */
  getstk(nbytes: number): Call<number>;
  freestk(stack: number, nbytes: number): Call<number>;

  bufinit(): Call<number>;
  poolinit(): Call<number>;
  mkbufpool(bufsiz: number, numbufs: number): Call<number>;
  getbuf(poolid: number): Call<number>;
  freebuf(buffer: number): Call<number>;

  /** Unlike C's, it takes no count of the arguments. The new process runs `body(sys, ...args)`. */
  create<Args extends unknown[]>(
    body: Program<Args>,
    ssize: number,
    priority: number,
    name: string,
    ...args: Args
  ): Call<number>;
  kill(pid: number): Call<number>;
  exit(): Call<never>;
  resume(pid: number): Call<number>;
  suspend(pid: number): Call<number>;
  chprio(pid: number, priority: number): Call<number>;
  getpid(): Call<number>;
  getprio(pid: number): Call<number>;
  yield(): Call<number>;
  ready(pid: number): Call<number>;
  resched(): Call<number>;
  resched_cntl(request: number): Call<number>;
  /** Turns interrupts off, and returns the mask to give to `restore`. */
  disable(): Call<number>;
  restore(mask: number): Call<void>;

  semcreate(count: number): Call<number>;
  semdelete(sem: number): Call<number>;
  semreset(sem: number, count: number): Call<number>;
  semcount(sem: number): Call<number>;
  wait(sem: number): Call<number>;
  signal(sem: number): Call<number>;
  signaln(sem: number, count: number): Call<number>;

  send(pid: number, message: number): Call<number>;
  receive(): Call<number>;
  recvclr(): Call<number>;
  recvtime(milliseconds: number): Call<number>;
  sleep(seconds: number): Call<number>;
  sleepms(milliseconds: number): Call<number>;
  unsleep(pid: number): Call<number>;

  ptinit(maxmsgs: number): Call<number>;
  ptcreate(count: number): Call<number>;
  /** Runs `dispose(sys, message)` for each message that is still in the port. */
  ptdelete(port: number, dispose: Program<[message: number]>): Call<number>;
  ptreset(port: number, dispose: Program<[message: number]>): Call<number>;
  ptsend(port: number, message: number): Call<number>;
  ptrecv(port: number): Call<number>;
  ptcount(port: number): Call<number>;

  markinit(): Call<number>;
  mark(location: number): Call<number>;
  notmarked(location: number): Call<number>;

  newqueue(): Call<number>;
  enqueue(pid: number, q: number): Call<number>;
  dequeue(q: number): Call<number>;
  insert(pid: number, q: number, key: number): Call<number>;
  insertd(pid: number, q: number, delay: number): Call<number>;
  getfirst(q: number): Call<number>;
  getlast(q: number): Call<number>;
  getitem(pid: number): Call<number>;

  /** Like `create`, with a private heap of `hsize` pages. */
  vcreate<Args extends unknown[]>(
    body: Program<Args>,
    ssize: number,
    hsize: number,
    priority: number,
    name: string,
    ...args: Args
  ): Call<number>;
  vgetmem(nbytes: number): Call<number>;
  vfreemem(address: number, nbytes: number): Call<number>;
  srpolicy(policy: number): Call<number>;
  get_faults(): Call<number>;

  getc(device: number): Call<number>;
  kgetc(): Call<number>;
  read(device: number, buffer: number, count: number): Call<number>;
  write(device: number, buffer: number, count: number): Call<number>;
  /** Unlike C's, it takes no arguments after the request. */
  control(device: number, request: number): Call<number>;
  kputc(character: number): Call<number>;
  putc(device: number, character: number): Call<number>;
  kprintf(format: string, ...args: Printable[]): Call<number>;
  printf(format: string, ...args: Printable[]): Call<number>;
  fprintf(device: number, format: string, ...args: Printable[]): Call<number>;
  sprintf(buffer: number, format: string, ...args: Printable[]): Call<number>;
  panic(message: string): Call<never>;
  halt(): Call<never>;
  xdone(): Call<never>;
  /** Asks for a dump of the machine as it is now. It always returns OK. */
  memdump(label: string): Call<number>;

  /** Reads through the MMU, as an instruction would: it can fault, and it sets the page's use bit. */
  load(type: ValueType, address: number): Call<number>;
  store(type: ValueType, address: number, value: number): Call<void>;
  /** Reads UTF-8 up to a NUL. */
  loadString(address: number): Call<string>;
  /** Writes UTF-8 and a NUL. */
  storeString(address: number, text: string): Call<void>;
}
