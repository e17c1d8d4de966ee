// Correct scenarios whose pointers stray outside their objects, or are taken apart and put together again.

/** Pointers just outside an array have the addresses of its neighbours. */
const edges =
  (storage) =>
  ({ int, pick }) => {
    const [count, type] = [int(2, 9), pick("int32", "char", "int16", "double")];
    const declared = `${storage === "static" ? "static " : ""}${type} a@[${count}], b@[${count}], c@[${count}];`;
    const walk = (array) => `
  for (p = ${array}; p != ${array} + ${count}; p++) *p = 1;
  for (p = &${array}[${count}]; p > ${array}; ) sink += *--p;
  for (p = ${array} + ${count - 1}; p >= ${array}; p--) *p += 1;
  for (p = ${array} - 1, i = 1; i <= opaque(${count}); i++) sink += p[i];
  for (i = 1; i <= opaque(${count}); i++) sink += ${array}[i - 1] + ${array}[${count} - i] + (${array} + ${count})[-i];
  for (i = opaque(100); i < ${100 + count}; i++) sink += ${array}[i - 100];
  sink += backward@(${array} + ${count}) + fromOne@(${array} - 1);`;
    const ends = `${type} *ends@[] = { a@ + ${count}, b@ + ${count}, c@ + ${count} };`;
    return `
${storage === "local" ? "" : `${declared}\n${ends}`}
NOINLINE int32 backward@(${type} *past) { return past[-1] + past[-${count}]; }
NOINLINE int32 fromOne@(${type} *before) { return before[1] + before[${count}]; }
void run@(void) {
  ${storage === "local" ? `${declared} ${ends}` : ""}
  ${type} *p;
  int32 i;${["a@", "b@", "c@"].map(walk).join("")}
  for (i = 0; i < 3; i++) sink += backward@(ends@[i]);
}`;
  };

function offsets({ int }) {
  const count = int(2, 40);
  return `
int32 global@[${count}];
NOINLINE void add@(int32 *to, int32 *left, int32 *right, int32 count) {
  while (count--) *to++ = *left++ + *right++;
}
void run@(void) {
  int32 *a = (int32 *)getmem(${4 * count}), *b = (int32 *)getmem(${4 * count}), *c = (int32 *)getmem(${4 * count});
  int32 mine[${count}], *p, i;
  volatile int32 elements = b - a, bytes = (char *)c - (char *)a, far = (uint32)mine - (uint32)global@;
  for (p = a; p < a + ${count}; p++) { *p = 1; p[elements] = 2; WORD((char *)p + bytes) = 3; }
  for (i = 0; i < ${count}; i++) WORD((uint32)&global@[i] + far) = global@[i] = i;
  add@(c, a, b, opaque(${count}));
  add@(a, mine, global@, opaque(${count}));
  p = a + opaque(${count - 1});
  sink += b[p - a] + WORD((uint32)p - (uint32)a + (uint32)c) + WORD((uint32)c - (uint32)a + (uint32)p);
  sink += WORD(((uint32)a + (uint32)p) / 2 & ~3);
  freemem((char *)b, ${4 * count});
  freemem((char *)a + bytes, ${4 * count});
  freemem((char *)a, ${4 * count});
}`;
}

function xorLinks({ int }) {
  return `
struct node@ { uint32 both; int32 key; };
void run@(void) {
  struct node@ *head = NULL, *before, *n, *next;
  int32 i;
  for (i = 0; i < ${int(2, 20)}; i++) {
    n = (struct node@ *)getmem(sizeof *n);
    n->key = i; n->both = (uint32)head;
    if (head) head->both ^= (uint32)n;
    head = n;
  }
  for (before = NULL, n = head; n; before = n, n = next) {
    next = (struct node@ *)(n->both ^ (uint32)before);
    sink += n->key;
    freemem((char *)n, sizeof *n);
  }
}`;
}

function alignedAndTagged({ int, pick }) {
  const [align, size] = [pick(16, 64, 4096), 4 * int(1, 20)];
  const whole = size + align + 4;
  return `
NOINLINE char *aligned@(char *raw) {
  char *start = (char *)${pick(
    `(((uint32)raw + ${align + 3}) & -${align})`,
    `(((uint32)raw + ${align + 3}) / ${align} * ${align})`,
    `raw + 4 + (-(uint32)(raw + 4) & ${align - 1})`,
    `(((uint32)raw + 3 | ${align - 1}) + 1)`,
  )};
  ((char **)start)[-1] = raw;
  return memset(start, 1, ${size});
}
void run@(void) {
  char room[${size + 32}], *a = aligned@(getmem(${whole})), *b = aligned@(getmem(${whole}));
  volatile uint32 low = (uint32)a | ${int(1, 3)}, high = (uint32)b | 0x80000000, mask = -opaque(1);
  sink += WORD(low & ~3) + WORD(low - (low & 3)) + WORD(low >> 2 << 2) + WORD(high & 0x7fffffff);
  sink += WORD((uint32)a & ~mask | (uint32)b & mask) + WORD((uint32)a + ((uint32)b - (uint32)a & mask));
  memset((char *)((uint32)room + 15 & ~15), 0, ${size});
  freemem(((char **)a)[-1], ${whole});
  freemem(((char **)b)[-1], ${whole});
}`;
}

function swappedPointers({ int, pick }) {
  const count = int(3, 12);
  const unit = pick("char", "int16");
  return `
NOINLINE void swap@(volatile ${unit} *a, volatile ${unit} *b) {
  int32 i;
  for (i = 0; i < sizeof(char *) / sizeof *a; i++) { ${unit} held = a[i]; a[i] = b[i]; b[i] = held; }
}
NOINLINE void exchange@(volatile uint32 *a, volatile uint32 *b) {
  ${pick("*a ^= *b; *b ^= *a; *a ^= *b;", "*a += *b; *b = *a - *b; *a -= *b;")}
}
int32 order@(char **a, char **b) { return strcmp(*a, *b); }
void run@(void) {
  char *names[${count}], wire[7], *back;
  int32 i;
  for (i = 0; i < ${count}; i++) sprintf(names[i] = getmem(8), "%d", i * ${int(3, 90)} % 31);
  for (i = 1; i < ${count}; i++) swap@((${unit} *)&names[i - 1], (${unit} *)&names[i]);
  exchange@((uint32 *)&names[0], (uint32 *)&names[2]);
  for (i = 0; i < ${count}; i++) sink += names[i][0];
  qsort((char *)names, ${count}, sizeof *names, order@);
  for (i = 0; i < ${count}; i++) {
    memcpy(wire + i % 4, &names[i], 4);
    memcpy(&back, wire + i % 4, 4);
    sink += atoi(back) + BYTE(ntohl(htonl((uint32)back)));
    freemem(back, 8);
  }
}`;
}

export const pointerTrickScenarios = {
  localEdges: edges("local"),
  globalEdges: edges("global"),
  staticEdges: edges("static"),
  offsets,
  xorLinks,
  alignedAndTagged,
  swappedPointers,
};
