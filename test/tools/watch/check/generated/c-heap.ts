// Scenarios for getmem. Planted accesses are volatile, so that the optimiser keeps them.

function neighbours({ int, pick, site }) {
  const size = 8 * int(2, 9);
  const fill = (block) =>
    pick(
      `memset(${block}, 'm', ${size});`,
      `memcpy(${block}, words, ${size});`,
      `memmove(${block}, words, ${size});`,
      `strcpy(${block}, words);`,
      `strncpy(${block}, "ab", ${size});`,
      `sprintf(${block}, "%s", words);`,
      `for (i = 0; i < ${size}; i++) ${block}[i] = i;`,
      `for (i = ${size}; i-- > 0; ) ${block}[i] = i;`,
      `for (p = ${block}; p < ${block} + ${size}; ) *p++ = 1;`,
      `for (i = 0; i < ${size / 4}; i++) ((int32 *)${block})[i] = i;`,
      `fill@(${block}, ${size});`,
    );
  return `
__attribute__((noinline)) void fill@(char *to, int32 count) { while (count--) *to++ = 7; }
void run@(void) {
  char words[100] = "${"w".repeat(size - 1)}", *p, *all[3];
  char *a = getmem(${size});
  char *b = getmem(${size});
  char *c = getmem(${size});
  int32 i, j;
  ${fill("a")}
  ${fill("b")}
  ${fill("c")}
  ${fill("c")} ${fill("b")} ${fill("a")}
  all[0] = a; all[1] = b; all[2] = c;
  for (j = 0; j < 3; j++) { ${fill("all[j]")} }
  for (j = 0; j < 3; j++) memset(all[j], j, ${size});
  for (j = 0; j < 3; j++) strcpy(all[j], words);
  for (j = 0; j < 3; j++) sprintf(all[j], "%s", words);
  memcpy(b, a, ${size});
  sink += strlen(a) + strlen(b) + strncmp(a, b, ${size}) + (int32)memcmp(b, c, ${size});
  ${site("heap-overflow", "memset into a live block", `memset(a, 0, ${size + int(1, 8)});`)}
  ${site("heap-overflow", "memcpy into a live block", `memcpy(b, words, ${size + int(1, 8)});`)}
  ${site("heap-overflow", "memcpy out of a live block", `memcpy(words, a, ${size + int(1, 8)});`)}
  ${site("heap-overflow", "strcpy's NUL in a live block", `strcpy(a, "${"x".repeat(size)}");`)}
  ${site("heap-overflow", "sprintf into a live block", `sprintf(b, "%s%d", words, ${int(1, 999)});`)}
  ${site("heap-overflow", "strncat into a live block", `strncat(a, "tail", 4);`)}
  ${site("heap-overflow", "strlen with no NUL", `a[${size - 1}] = 'x'; sink += strlen(a);`)}
  ${site("heap-overflow", "a loop into a live block at -O0", `for (i = 0; i <= ${size}; i++) a[i] = 0;`)}
  ${site("heap-overflow", "a word in a live block at -O0", `i = ${size / 4}; sink += ((int32 *)b)[i];`)}
  ${site("heap-overflow", "past the last block", `BYTE(c + ${size}) = 1;`)}
  ${site("wrong-size-free", "swallowing a neighbour", `freemem(a, ${2 * size});`, `freemem(a, ${size});`)}
  ${site("invalid-free", "an interior pointer", `freemem(b + 8, ${size - 8});`, `freemem(b, ${size});`)}
  ${site("wrong-size-free", "the size of a pointer", "freemem(c, sizeof c);", `freemem(c, ${size});`)}
}`;
}

function oddSizes({ int, pick, odd, site }) {
  const size = odd(1, 30);
  const rounded = (size + 7) & ~7;
  return `
int32 global@[4];
void run@(void) {
  char scratch[16];
  ${site("leak", "a lost block", `*getmem(${size}) = 0;`)}
  char *a = getmem(${size});
  char *b = getmem(${size});
  char *past = a + ${size}, *none = getmem(0x7f000000);
  int32 i;
  for (i = 1; i <= ${size}; i++) past[-i] = i;
  for (i = 0; i < ${size}; i++) b[i] = a[i];
  for (i = 0; i < ${size}; i++) sink += b[i];
  if (none != (char *)SYSERR) none[0] = 1;
  ${site("heap-overflow", "a write to padding", `BYTE(a + ${int(size, rounded - 1)}) = 1;`)}
  ${site("heap-overflow", "a read of padding", `sink += BYTE(b + ${int(size, rounded - 1)});`)}
  ${site("heap-overflow", "a word that straddles the end", `WORD(a + ${size - int(1, 3)}) = 1;`)}
  ${site("heap-overflow", "one before the start", "BYTE(b - 1) = 1;")}
  ${site("heap-overflow", "memset of padding", `memset(a, 0, ${size + 1});`)}
  ${site("invalid-address", "a write to SYSERR", `BYTE(none + ${pick(0, 0, 4, 40)}) = 1;`)}
  ${site("invalid-address", "memset of SYSERR", "memset(none, 0, 8);")}
  ${site("invalid-address", "a read of NULL", `sink += WORD(zero + ${4 * int(0, 30)});`)}
  ${site("invalid-address", "strcpy to NULL", 'strcpy((char *)zero, "x");')}
  ${site("invalid-address", "an unmapped address", `WORD(0x${int(2, 9)}0000000) = 1;`)}
  ${site("invalid-address", "a write to code", "BYTE(spare) = 0x90;")}
  ${site("invalid-free", "a local", "freemem(scratch, 16);")}
  ${site("invalid-free", "a global", "freemem((char *)global@, 16);")}
  freemem(a, ${pick(size, rounded)});
  ${site("double-free", "at once", `freemem(a, ${size});`)}
  ${site("use-after-free", "a write", `BYTE(a + ${int(0, size - 1)}) = 1;`)}
  ${site("use-after-free", "memcpy", "memcpy(scratch, a, 8);")}
  ${site("use-after-free", "kprintf's %s", 'kprintf("%.4s\\n", a + 8);')}
  freemem(b, ${size});
  ${site("double-free", "after coalescing", `freemem(b, ${size});`)}
}`;
}

function matrix({ int, pick, site }) {
  const [rows, columns] = [int(2, 7), 2 * int(1, 6)];
  const type = pick("int32", "int16", "double", "long long");
  return `
void run@(void) {
  ${type} **m = (${type} **)getmem(${rows} * sizeof *m), *past, *cell;
  int32 i, j;
  for (i = 0; i < ${rows}; i++)
    m[i] = (${type} *)getmem(${columns} * sizeof **m);
  ${site("leak", "blocks from a loop", "for (i = 0; i < 3; i++) getmem(24);")}
  for (i = 0; i < ${rows}; i++) for (j = 0; j < ${columns}; j++) m[i][j] = i + j;
  for (i = 0; i < ${rows * columns}; i++) m[i / ${columns}][i % ${columns}] += 1;
  for (j = 0; j < ${columns}; j++) for (i = 0; i < ${rows}; i++) sink += m[i][j];
  for (i = 0; i < ${rows}; i++) for (cell = m[i]; cell != m[i] + ${columns}; cell++) sink += *cell;
  for (i = 0; i < ${rows}; i++) {
    past = m[i] + ${columns};
    for (j = -${columns}; j < 0; j++) sink += past[j];
    sink += past[-1];
  }
  for (i = 0; i < ${rows}; i++)
    freemem((char *)m[i], ${columns} * sizeof **m);
  freemem((char *)m, ${rows} * sizeof *m);
  ${site("use-after-free", "the table of rows", "sink += WORD(&m[1]) & 0;")}
}`;
}

function list({ int, site }) {
  const link = "struct node@ *volatile next;";
  const fields = [`int32 key;`, `char name[${int(1, 13)}];`];
  fields.splice(int(0, 2), 0, link);
  const free = "freemem((char *)n, sizeof *n);";
  return `
struct node@ { ${fields.join(" ")} };
void run@(void) {
  struct node@ *head = NULL, *n, *next, copy;
  int32 i;
  for (i = 0; i < ${int(3, 20)}; i++) {
    n = (struct node@ *)getmem(sizeof *n);
    memset(n, 0, sizeof *n);
    n->key = i; n->next = head; head = n;
  }
  for (n = head; n; n = n->next) { copy = *n; copy.key++; *n = copy; sink += n->key; }
  ${site("invalid-address", "off the end of a list", "n->next = NULL;")}
  n = head; head = n->next;
  ${free}
  ${site("use-after-free", "a node's link", "sink += n->next == head;")}
  for (n = head; n; n = next) { next = n->next; ${free} }
}`;
}

function tree({ int, site }) {
  const free = "freemem((char *)t, sizeof *t);";
  return `
struct tree@ { struct tree@ *left, *right; int32 key; };
struct tree@ *add@(struct tree@ *t, int32 key) {
  if (!t) { t = (struct tree@ *)getmem(sizeof *t); t->left = t->right = NULL; t->key = key; }
  else if (key < t->key) t->left = add@(t->left, key);
  else t->right = add@(t->right, key);
  return t;
}
void drop@(struct tree@ *t) {
  if (!t) return;
  drop@(t->left); sink += t->key; drop@(t->right);
  ${free}
  ${site("use-after-free", "a tree's key", "sink += WORD(&t->key);")}
}
void run@(void) {
  struct tree@ *root = NULL;
  int32 i;
  for (i = 0; i < ${int(3, 30)}; i++) root = add@(root, i * ${int(3, 90)} % 31);
  drop@(root);
}`;
}

function growth({ int }) {
  return `
int32 order@(const void *a, const void *b) { return *(int32 *)a - *(int32 *)b; }
void run@(void) {
  int32 room = ${int(1, 3)}, used = 0, *items = (int32 *)getmem(4 * room), *larger;
  while (used < ${int(5, 60)}) {
    if (used == room) {
      larger = (int32 *)getmem(8 * room);
      memcpy(larger, items, 4 * room);
      freemem((char *)items, 4 * room);
      items = larger; room *= 2;
    }
    items[used] = used * ${int(3, 50)} % 17; used++;
  }
  qsort((char *)items, used, 4, order@);
  sink += items[used / 2];
  freemem((char *)items, 4 * room);
}`;
}

export const heapScenarios = { neighbours, oddSizes, matrix, list, tree, growth };
