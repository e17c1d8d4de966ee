// Scenarios for pools, stacks and private heaps. A worker outranks its creator, so it runs at once.

function pool({ int, pick, site }) {
  const [size, count] = [4 * int(3, 20), int(3, 6)];
  return `
__attribute__((noinline)) int32 chain@(struct bpentry *link) { return link ? 1 + chain@(link->bpnext) : 0; }
__attribute__((noinline)) void walk@(bpid32 id) {
  struct bpentry *link;
  ${pick("for (link = buftab[id].bpnext; link; link = link->bpnext) sink++;", "sink += chain@(buftab[id].bpnext);")}
}
void run@(void) {
  bpid32 id = mkbufpool(${size}, ${count});
  char *held[${count}], *block = getmem(16);
  int32 i, j;
  walk@(id);
  for (i = 0; i < ${count}; i++) held[i] = getbuf(id);
  for (i = 0; i < ${count}; i++) memset(held[i], i, ${size});
  for (i = 0; i < ${count}; i++) for (j = 0; j < ${size}; j++) held[i][j] += j;
  memcpy(held[1], held[0], ${size});
  ${site("buffer-overflow", "onto the next ID", `BYTE(held[0] + ${size + int(0, 3)}) = 9;`)}
  ${site("buffer-overflow", "onto its own ID", `BYTE(held[1] - ${int(1, 4)}) = 9;`)}
  ${site("buffer-overflow", "memset", `memset(held[1], 0, ${size + int(1, 9)});`)}
  ${site("buffer-overflow", "sprintf", `sprintf(held[0], "%${size}d", 1);`)}
  ${site("buffer-overflow", "a read past the end", `sink += BYTE(held[0] + ${size});`)}
  ${site("buffer-overflow", "past the last buffer", `memset(held[${count - 1}], 0, ${size + 1});`)}
  ${site("deadlock", "an empty pool", "getbuf(id);")}
  ${site("invalid-free", "freemem of a buffer", `freemem(held[1], ${size});`)}
  ${site("invalid-free", "freebuf of a block", "freebuf(block);")}
  ${site("invalid-free", "freebuf of an interior pointer", "freebuf(held[0] + 4);")}
  for (i = 0; i < ${count}; i++) freebuf(held[i]);
  walk@(id);
  ${site("double-free", "freebuf", `freebuf(held[${int(0, count - 1)}]);`)}
  ${site("use-after-free", "a read of a buffer", "sink += WORD(held[1]);")}
  ${site("use-after-free", "strcpy to a buffer", 'strcpy(held[2], "late");')}
  ${site("corrupt-list", "a pool's head", "buftab[id].bpnext = (struct bpentry *)0x7ffffff0; getbuf(id);")}
  freemem(block, 16);
}`;
}

function pipeline({ int, pick }) {
  const [size, items] = [int(8, 50), int(3, 12)];
  return `
char *ring@[${items}];
process consume@(sid32 full, sid32 done) {
  int32 i, j;
  for (i = 0; i < ${items}; i++) {
    wait(full);
    for (j = 0; j < ${size}; j++) sink += ring@[i][j];
    freebuf(ring@[i]);
    ${pick("", "yield();", "sleepms(1);")}
  }
  return signal(done);
}
void run@(void) {
  bpid32 id = mkbufpool(${size}, ${int(1, 3)});
  sid32 full = semcreate(0), done = semcreate(0);
  int32 i;
  resume(create(consume@, 2048, ${pick(10, 20, 30)}, "consume", 2, full, done));
  for (i = 0; i < ${items}; i++) { ring@[i] = getbuf(id); memset(ring@[i], i, ${size}); signal(full); }
  wait(done);
  sleepms(3);
  semdelete(full); semdelete(done);
}`;
}

function sharedLocals({ int, pick, site }) {
  const count = int(1, 20);
  return `
int32 *volatile shown@;
process lend@(int32 *theirs, sid32 release) {
  int32 mine[${count}], i;
  for (i = 0; i < ${count}; i++) mine[i] = theirs[i] = i;
  shown@ = mine;
  wait(release);
  sink += mine[0];
  return OK;
}
void run@(void) {
  int32 locals[${count}], i;
  sid32 release = semcreate(0);
  pid32 pid = create(lend@, ${int(1024, 4096)}, 30, "lend", 2, locals, release);
  resume(pid);
  for (i = 0; i < ${count}; i++) shown@[i] += locals[i];
  sink += WORD(proctab[pid].prstkbase) == STACKMAGIC;
  ${pick("signal(release);", "kill(pid);")}
  ${site("use-after-free", "a read of a dead stack", "sink += WORD(shown@) & 0;")}
  ${site("use-after-free", "memset of a dead stack", "memset(shown@, 0, 4);")}
  ${site("deadlock", "a semaphore", "wait(release);")}
  ${site("deadlock", "a message", "recvclr(); receive();")}
  semdelete(release);
}`;
}

function recursion({ int, site }) {
  const [stack, pad] = [8 * int(192, 600), int(8, 100)];
  // Real Xinu's clock interrupt runs on this stack, so correct code leaves it 600 bytes, and 200 for frames.
  const spare = 800;
  // The recursion measures its own room, so it goes that far whatever the compiler makes of it.
  const dive = (more) =>
    `__attribute__((noinline)) int32 dive@(char *floor, int32 n) { volatile char pad[${pad}]; pad[zero] = n; if (${more}) dive@(floor, n + 1); return pad[0]; }`;
  const frame = (size) =>
    `__attribute__((noinline)) void frame@(void) { volatile char big[${size}]; big[zero] = 1; }`;
  const array = (size) =>
    `__attribute__((noinline)) void array@(void) { volatile char big[zero + ${size}]; big[0] = 1; }`;
  return `
${site("stack-overflow", "recursion", dive(`n < ${Math.ceil(stack / pad)}`), dive(`(char *)pad - floor > ${pad + spare}`))}
${site("stack-overflow", "one huge frame", frame(stack * int(1, 9)), frame(stack - spare))}
${site("stack-overflow", "an array of variable length", array(stack * int(1, 9)), array(stack - spare))}
process deep@(void) {
  dive@(proctab[currpid].prstkbase + 4 - ${stack}, 0);
  frame@();
  array@();
  return OK;
}
void run@(void) {
  resume(create(deep@, ${stack}, 30, "deep", 0));
}`;
}

function privateHeaps({ int, odd, site }) {
  const [small, large] = [odd(1, 9), 4096 * int(1, 4)];
  return `
char *volatile lent@;
process paged@(sid32 done, int32 tag) {
  char *a = vgetmem(${small});
  char *b = vgetmem(${large});
  char *c = vgetmem(${large});
  int32 i;
  memset(a, tag, ${small});
  for (i = 0; i < ${large}; i += ${int(300, 2000)}) b[i] = tag;
  memcpy(c, b, ${large});
  sink += c[0] + c[${large - 1}] + a[${small - 1}];
  lent@ = a;
  ${site("heap-overflow", "a private block's padding", `BYTE(a + ${small}) = 1;`)}
  ${site("heap-overflow", "memset into a live private block", `memset(b, 0, ${large + 1});`)}
  ${site("invalid-address", "beyond a private heap", "BYTE(a + 64 * NBPG) = 1;")}
  ${site("invalid-free", "freemem of a private block", `freemem(a, ${small});`, `vfreemem(a, ${small});`)}
  ${site("wrong-size-free", "vfreemem", `vfreemem(b, ${large - 8});`, `vfreemem(b, ${large});`)}
  ${site("use-after-free", "a private block", `sink += BYTE(b + ${int(0, large - 1)});`)}
  ${site("double-free", "vfreemem", `vfreemem(b, ${large});`)}
  vfreemem(c, ${large});
  return signal(done);
}
void run@(void) {
  sid32 done = semcreate(0);
  int32 i;
  for (i = 0; i < ${int(1, 3)}; i++) resume(vcreate(paged@, 4096, 24, 30, "paged", 2, done, i));
  while (i--) wait(done);
  ${site("invalid-address", "another process's private block", "sink += BYTE(lent@);")}
  semdelete(done);
}`;
}

export const processScenarios = { pool, pipeline, sharedLocals, recursion, privateHeaps };
