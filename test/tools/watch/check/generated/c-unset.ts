// Scenarios for memory that was never set. A planted branch calls kputc, so that it stays a branch.

const UNSET = "uninitialised-value";

function unsetBlocks({ int, site }) {
  return `
struct record@ { int32 set, unset; char name[${int(4, 20)}]; double weight; };
int32 table@[4] = { 1, 2, 3, 4 };
NOINLINE int32 scale@(int32 value) { return 3 * value + ${int(1, 99)}; }
NOINLINE void assign@(struct record@ *to, struct record@ *from) { *to = *from; }
NOINLINE int32 guarded@(struct record@ *r) { int32 a = r->unset, b = r->name[1]; return r->set ? 0 : a < b ? a : b; }
void run@(void) {
  struct record@ *r = (struct record@ *)getmem(sizeof *r), *copy = (struct record@ *)getmem(sizeof *r), saved;
  memset(r, 0, sizeof *r);
  freemem((char *)r, sizeof *r);
  r = (struct record@ *)getmem(sizeof *r);
  r->set = ${int(1, 99)};
  r->name[0] = 'n';
  ${site(UNSET, "a branch at -O0", "if (WORD(&r->unset) > 3) kputc('.');")}
  ${site(UNSET, "a branch on a double at -O0", "if (r->weight > 1.5) kputc('.');")}
  ${site(UNSET, "a branch after arithmetic at -O0", "if (scale@(r->unset) > r->set) kputc('.');")}
  ${site(UNSET, "an address", "sink += table@[WORD(&r->unset) & 3];")}
  ${site(UNSET, "a kernel call", "semcount(r->unset);")}
  ${site(UNSET, "a printed number", 'kprintf("%d %d\\n", r->set, r->unset);')}
  ${site(UNSET, "a printed string", 'printf("%s\\n", r->name);')}
  ${site(UNSET, "strlen", "sink += strlen(r->name);")}
  memcpy(copy, r, sizeof *r);
  ${site(UNSET, "after memcpy at -O0", "if (WORD(&copy->unset)) kputc('.');")}
  assign@(&saved, copy);
  ${site(UNSET, "after assigning a struct at -O0", "if (WORD(&saved.unset)) kputc('.');")}
  sink += guarded@(r);
  if (saved.set == r->set && saved.name[0] == 'n') sink += table@[saved.set & 3];
  freemem((char *)copy, sizeof *r);
  freemem((char *)r, sizeof *r);
}`;
}

function unsetBuffers({ int, site }) {
  const size = 4 * int(3, 20);
  return `
process pager@(char *buffer, sid32 done) {
  char *copy = vgetmem(${size}), *pages = vgetmem(20 * NBPG);
  if (copy[${size - 1}] == 0) sink++;
  memcpy(copy, buffer, ${size});
  PAGE_OUT(pages);
  ${site(UNSET, "after being paged out at -O0", "if (WORD(copy + 8)) kputc('.');")}
  if (copy[4] == 1) sink++;
  return signal(done);
}
void run@(void) {
  bpid32 id = mkbufpool(${size}, ${int(1, 3)});
  sid32 done = semcreate(0);
  char *buffer = getbuf(id);
  memset(buffer, 0, ${size});
  freebuf(buffer);
  buffer = getbuf(id);
  memset(buffer, 1, 5);
  ${site(UNSET, "a buffer's last contents at -O0", `if (BYTE(buffer + ${int(5, size - 1)})) kputc('.');`)}
  ${site(UNSET, "a word with one byte set", 'kprintf("%d\\n", WORD(buffer + 4));')}
  resume(vcreate(pager@, 2048, 24, 30, "pager", 2, buffer, done));
  wait(done);
  freebuf(buffer);
  semdelete(done);
}`;
}

function unsetLocals({ int, site }) {
  const count = int(3, 12);
  return `
NOINLINE void dirty@(void) { char wide[200]; memset(wide, 0, sizeof wide); sink += wide[zero]; }
NOINLINE void maybe@(int32 *result, int32 wanted) { if (wanted) *result = 1; }
NOINLINE void use@(void) {
  int32 items[${count}], found, missed, *pointer, i;
  for (i = 0; i < ${count - 1}; i++) items[i] = i;
  maybe@(&found, 1);
  maybe@(&missed, 0);
  ${site(UNSET, "a local in a branch at -O0", "if (missed) kputc('.');")}
  ${site(UNSET, "a local pointer at -O0", "sink += *pointer;")}
  ${site(UNSET, "a local in a kernel call at -O0", "sleepms(missed & 1);")}
  ${site(UNSET, "a printed element at -O0", `kprintf("%d\\n", items[${count - 1}]);`)}
  pointer = &items[found];
  sink += *pointer;
}
void run@(void) {
  dirty@();
  use@();
}`;
}

export const unsetScenarios = { unsetBlocks, unsetBuffers, unsetLocals };
