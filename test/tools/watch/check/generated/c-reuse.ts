// Scenarios in which freed memory is handed out again while a pointer to it is still about.

function reusedBlocks({ int, site }) {
  const size = 8 * int(2, 20);
  return `
char *volatile remembered@;
void run@(void) {
  char *old = getmem(${2 * size}), *first, *second;
  int32 i;
  memset(old, 1, ${2 * size});
  remembered@ = old;
  freemem(old, ${2 * size});
  for (i = 0; i < ${int(0, 300)}; i++) { first = getmem(${size}); first[0] = i; freemem(first, ${size}); }
  first = getmem(${2 * size});
  memset(first, 0, ${2 * size});
  sink += first == old;
  ${site("use-after-free", "a write to a reused block", `BYTE(old + ${int(0, size)}) = 2;`)}
  ${site("use-after-free", "strcpy to a reused block", 'strcpy(remembered@, "late");')}
  ${site("double-free", "a reused block", `freemem(old, ${2 * size});`)}
  remembered@ = first;
  sink += remembered@[${size}];
  freemem(remembered@, ${2 * size});
  first = getmem(${size});
  second = getmem(${size});
  memset(first, 3, ${size});
  memcpy(second, first, ${size});
  ${site("use-after-free", "a block reused in two parts", `sink += WORD(remembered@ + ${size});`)}
  freemem(first, ${size});
  freemem(second, ${size});
}`;
}

function reusedBuffers({ int, site }) {
  const size = 4 * int(2, 20);
  return `
void run@(void) {
  bpid32 id = mkbufpool(${size}, ${int(1, 4)});
  char *old = getbuf(id), *fresh;
  memset(old, 1, ${size});
  freebuf(old);
  fresh = getbuf(id);
  memset(fresh, 2, ${size});
  sink += fresh == old;
  ${site("use-after-free", "a reused buffer", `sink += BYTE(old + ${int(0, size - 1)});`)}
  ${site("double-free", "a reused buffer", "freebuf(old);")}
  sink += fresh[${size - 1}];
  freebuf(fresh);
}`;
}

function reusedPrivateBlocks({ int, site }) {
  const size = 8 * int(2, 900);
  return `
process owner@(sid32 done) {
  char *pages = vgetmem(20 * NBPG);
  char *old = vgetmem(${size}), *fresh;
  old[0] = old[${size - 1}] = 1;
  vfreemem(old, ${size});
  fresh = vgetmem(${size});
  fresh[0] = fresh[${size - 1}] = 2;
  PAGE_OUT(pages);
  ${site("use-after-free", "a reused private block", `BYTE(old + ${int(0, size - 1)}) = 3;`)}
  ${site("double-free", "a reused private block", `vfreemem(old, ${size});`)}
  sink += fresh[0] + fresh[${size - 1}];
  vfreemem(fresh, ${size});
  return signal(done);
}
void run@(void) {
  sid32 done = semcreate(0);
  resume(vcreate(owner@, 2048, 24, 30, "owner", 1, done));
  wait(done);
  semdelete(done);
}`;
}

function reusedStacks({ int, pick, site }) {
  const [stack, count] = [8 * int(200, 600), int(1, 20)];
  return `
int32 *volatile shown@;
process show@(sid32 release) {
  int32 mine[${count}], i;
  for (i = 0; i < ${count}; i++) mine[i] = i;
  shown@ = mine;
  wait(release);
  return mine[0];
}
void run@(void) {
  sid32 release = semcreate(0);
  pid32 pid = create(show@, ${stack}, 30, "first", 1, release);
  int32 *old;
  char *top, *again;
  resume(pid);
  old = shown@;
  sink += old[${count - 1}];
  ${pick("signal(release);", "kill(pid);")}
  resume(create(show@, ${stack}, 30, "second", 1, release));
  sink += shown@[${count - 1}];
  ${site("use-after-free", "a dead stack that another process has", "WORD(old) = 1;")}
  signal(release);
  top = getstk(${stack});
  freestk(top, ${stack});
  again = getstk(${stack});
  memset(again + 4 - ${stack}, 0, ${stack});
  ${site("use-after-free", "a dead stack that getstk gave out", "sink += WORD(shown@);")}
  ${site("double-free", "a reused getstk block", `freestk(top, ${stack});`)}
  freestk(again, ${stack});
  semdelete(release);
}`;
}

export const reuseScenarios = { reusedBlocks, reusedBuffers, reusedPrivateBlocks, reusedStacks };
