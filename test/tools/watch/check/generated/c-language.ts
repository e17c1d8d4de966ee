// Correct scenarios for parts of C that use the stack beyond a function's plain variables.

function varargs({ int }) {
  return `
struct pair@ { char tag; int32 value; };
NOINLINE int32 gather@(char *kinds, va_list list) {
  int32 sum = 0;
  for (; *kinds; kinds++)
    if (*kinds == 'd') sum += va_arg(list, double);
    else if (*kinds == 'l') sum += va_arg(list, long long) >> 32;
    else if (*kinds == 's') sum += va_arg(list, char *)[1];
    else if (*kinds == 'p') sum += va_arg(list, struct pair@).value;
    else sum += va_arg(list, int32);
  return sum;
}
NOINLINE int32 twice@(char *kinds, ...) {
  va_list list, again;
  int32 sum;
  va_start(list, kinds); va_copy(again, list);
  sum = gather@(kinds, list) + gather@(kinds, again);
  va_end(again); va_end(list);
  return sum;
}
void run@(void) {
  char word[4] = "abc";
  struct pair@ pair;
  pair.tag = 1; pair.value = ${int(1, 99)};
  sink += twice@("idlspi", 1, 2.5, ${int(1, 9)}LL << 33, word, pair, word[0]) + twice@("");
}`;
}

function variableArrays({ int }) {
  return `
NOINLINE int32 trace@(int32 n, int32 square[n][n]) {
  int32 i, sum = 0;
  for (i = 0; i < n; i++) sum += square[i][i];
  return sum;
}
NOINLINE void grow@(int32 most) {
  char before[5] = "abcd", *taken = __builtin_alloca(most);
  int32 n, i, j;
  memset(taken, 1, most);
  for (n = 1; n <= most; n++) {
    int32 square[n][n];
    char line[n + 1];
    for (i = 0; i < n; i++) for (j = 0; j < n; j++) square[i][j] = taken[j] + before[i % 5];
    sprintf(line, "%*d", n, 1);
    sink += trace@(n, square) + strlen(line);
  }
}
NOINLINE void realigned@(int32 count) {
  int32 wide[8] __attribute__((aligned(32))), more[count], i;
  for (i = 0; i < 8; i++) more[i % count] = wide[i] = i;
  sink += trace@(2, (void *)wide) + more[zero];
}
void run@(void) {
  grow@(opaque(${int(1, 9)}));
  realigned@(opaque(${int(1, 8)}));
}`;
}

function temporaries({ int }) {
  return `
struct point@ { int32 x, y, more[${int(1, 30)}]; };
NOINLINE int32 sum@(int32 *items, int32 count) { return count ? *items + sum@(items + 1, count - 1) : 0; }
NOINLINE struct point@ moved@(struct point@ p, int32 by) {
  int32 *y = &p.y, *step = &by;
  *y += *step;
  p.more[zero] = sum@(&p.x, 1);
  return p;
}
int32 *lasting@ = (int32[]){ 4, 5, 6 };
void run@(void) {
  int32 first[2] = { 1, 2 }, *literal = (int32[]){ 7, 8, opaque(9) }, last[3] = { 3 };
  struct point@ *p = &(struct point@){ .y = ${int(1, 99)} };
  literal[opaque(2)]++;
  sink += sum@(first, 2) + sum@(literal, 3) + sum@(last, 3) + sum@(lasting@, 3) + sum@((int32[]){ 1, 2, 3, 4 }, 4);
  *p = moved@(moved@(*p, 1), 2);
  sink += p->y + moved@((struct point@){ 1, 2 }, 3).more[zero] + "literal"[opaque(6)];
}`;
}

function wideNumbers({ int }) {
  return `
struct sample@ { float weight; double mean; long long total; char *name; long double exact; };
NOINLINE void assign@(struct sample@ *to, struct sample@ *from) { *to = *from; }
NOINLINE long long pack@(char *high, char *low) { return (long long)(uint32)high << 32 | (uint32)low; }
NOINLINE double half@(double value) { return value / 2; }
void run@(void) {
  struct sample@ *s = (struct sample@ *)getmem(sizeof *s), copy;
  char *other = getmem(8);
  volatile long long both = pack@((char *)s, other);
  int32 i;
  s->total = 1;
  assign@(&copy, s);
  copy.mean = s->mean;
  s->weight = 0.5; s->mean = 0; s->exact = copy.total;
  for (i = 1; i < ${int(3, 20)}; i++) {
    s->total = s->total * ${int(3, 999)} % 100000000003LL;
    s->mean += half@(s->total) * s->weight;
    s->exact += i;
    if (s->mean > s->exact) sink += s->total / i & 7;
  }
  BYTE((uint32)both) = 1;
  sink += ((struct sample@ *)(uint32)(both >> 32))->weight > 0;
  kprintf("%f\\n", (double)s->weight);
  freemem(other, 8);
  freemem((char *)s, sizeof *s);
}`;
}

function siblingScopes({ int }) {
  const scope = (type, count) =>
    `{ ${type} items[${count}]; for (int32 i = 0; i < ${count}; i++) items[i] = i; sink += last@((char *)items, sizeof items); }`;
  return `
NOINLINE int32 last@(char *bytes, int32 size) { return bytes[0] + bytes[size - 1]; }
static inline void inlined@(void) ${scope("int16", int(1, 30))}
void run@(void) {
  int32 turn;
  for (turn = 0; turn < 4; turn++) {
    if (turn & 1) ${scope("char", int(1, 9))}
    else ${scope("int32", int(4, 20))}
    inlined@();
    switch (turn) {
    case 0: ${scope("long long", int(1, 9))} break;
    case 1: { int32 turn = 5; sink += last@((char *)&turn, 4); } break;
    default: ${scope("char", int(20, 99))}
    }
  }
}`;
}

export const languageScenarios = { varargs, variableArrays, temporaries, wideNumbers, siblingScopes };
