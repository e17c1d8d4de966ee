// Scenarios for getstk, and for programs that look at the free list.

function stackBlocks({ int, site }) {
  const size = 8 * int(2, 40);
  return `
void run@(void) {
  char *a = getstk(${size});
  char *b = getstk(${size});
  int32 i;
  for (i = 0; i < ${size / 4}; i++) ((int32 *)a)[-i] = i;
  for (i = 0; i < ${size / 4}; i++) ((int32 *)b)[-i] = ((int32 *)a)[-i];
  memset(a + 4 - ${size}, 1, ${size});
  sink += WORD(b - 4) + WORD(a);
  ${site("invalid-free", "freemem of getstk's result", `freemem(a, ${size});`, `freestk(a, ${size});`)}
  freestk(b, ${size});
  ${site("use-after-free", "a getstk block", "WORD(b) = 1;")}
  ${site("double-free", "freestk", `freestk(b, ${size});`)}
}`;
}

function freeList({ int, pick, odd, site }) {
  const size = odd(1, 9);
  return `
__attribute__((noinline)) uint32 length@(struct memblk *block) { return block->mlength; }
__attribute__((noinline)) struct memblk *after@(struct memblk *block) { return block->mnext; }
__attribute__((noinline)) uint32 total@(struct memblk *block) {
  return block ? block->mlength + total@(block->mnext) : 0;
}
__attribute__((noinline)) struct memblk *first@(void) { return memlist.mnext; }
__attribute__((noinline)) void direct@(void) {
  struct memblk *block;
  for (block = memlist.mnext; block; block = block->mnext) sink += block->mlength > 0;
}
__attribute__((noinline)) void helped@(void) {
  struct memblk *block;
  ${pick(
    "for (block = memlist.mnext; block; block = after@(block)) sink += length@(block) > 0;",
    "for (block = after@(&memlist); block; block = after@(block)) sink++;",
    "for (block = first@(); block; block = block->mnext) sink += block->mlength > 0;",
    "sink += total@(memlist.mnext) == memlist.mlength;",
  )}
}
void run@(void) {
  char *blocks[8];
  int32 i;
  for (i = 0; i < 8; i++) blocks[i] = getmem(${size});
  for (i = 0; i < 8; i += 2) freemem(blocks[i], ${size});
  direct@();
  helped@();
  ${site("use-after-free", "a link just after a walk", `sink += WORD(blocks[${2 * int(0, 3)}]) & 0;`)}
  for (i = 1; i < 8; i += 2) freemem(blocks[i], ${size});
}`;
}

function brokenList({ site }) {
  const search = "getmem(0x300000);";
  return `
void run@(void) {
  ${site("corrupt-list", "a wild link", `memlist.mnext = (struct memblk *)0x7ffffff1; ${search}`)}
  ${site("corrupt-list", "a cycle", `memlist.mnext = &memlist; memlist.mlength = 8; ${search}`)}
  sink += memlist.mnext != NULL;
}`;
}

export const freeListScenarios = { stackBlocks, freeList, brokenList };
