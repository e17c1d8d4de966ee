// Correct scenarios that handle memory of which only a part is set.

function bitFields({ int, pick }) {
  const widths = Array.from({ length: int(3, 7) }, () => int(1, 12));
  const type = pick("uint32", "int32", "uint16");
  const order = widths.map((_, index) => index);
  order.push(...order.splice(0, int(0, widths.length - 1)));
  // Each field is read while the later ones are still unset.
  const setEach = order
    .map((n) => `f->f${n} = opaque(${int(0, 999)}); if (f->f${n}) sink += f->f${n};`)
    .join("\n  ");
  return `
struct flags@ { ${widths.map((width, n) => `${type} f${n} : ${width};`).join(" ")} };
NOINLINE void set@(struct flags@ *f) {
  ${setEach}
}
void run@(void) {
  struct flags@ *fresh = (struct flags@ *)getmem(sizeof *fresh), mine;
  pt_t *entry = (pt_t *)getmem(sizeof *entry);
  uint32 *bits = (uint32 *)getmem(8);
  int32 i;
  set@(fresh);
  set@(&mine);
  entry->pt_pres = 1; entry->pt_base = opaque(${int(1, 9999)});
  kprintf("%d %d %d %d\\n", fresh->f0, mine.f1, entry->pt_pres, entry->pt_base);
  for (i = 0; i < ${int(3, 64)}; i++) {
    if (i % 3) bits[i / 32] |= 1u << i % 32; else bits[i / 32] &= ~(1u << i % 32);
  }
  while (i--) if (bits[i / 32] & 1u << i % 32) sink++;
  freemem((char *)bits, 8);
  freemem((char *)entry, sizeof *entry);
  freemem((char *)fresh, sizeof *fresh);
}`;
}

function padding({ int, pick }) {
  return `
struct padded@ { char tag; ${pick("int32", "double", "long long")} value; int16 small; char name[${int(3, 90)}]; };
struct pair@ { char first; int16 second; };
NOINLINE struct padded@ make@(int32 value) {
  struct padded@ made;
  made.tag = 't'; made.value = value; made.small = -value; strcpy(made.name, "a");
  return made;
}
NOINLINE int32 weigh@(struct padded@ p, struct pair@ q) { return p.tag == q.first ? p.small : p.value + q.second; }
NOINLINE void assign@(struct padded@ *to, struct padded@ *from) { *to = *from; }
int32 order@(struct padded@ *a, struct padded@ *b) { return a->small - b->small; }
void run@(void) {
  struct padded@ *all = (struct padded@ *)getmem(4 * sizeof *all), held;
  struct pair@ pair;
  int32 i;
  pair.first = 'p'; pair.second = 2;
  for (i = 0; i < 4; i++) all[i] = make@(i * ${int(1, 9)});
  held = all[0]; all[0] = all[3]; all[3] = held;
  for (i = 0; i < 4; i++) assign@(&all[i], &all[opaque(i | 1)]);
  qsort((char *)all, 4, sizeof *all, order@);
  for (i = 0; i < 4; i++) sink += weigh@(all[i], pair) + strlen(all[i].name) + make@(i).small;
  kprintf("%c %s\\n", held.tag, held.name);
  freemem((char *)all, 4 * sizeof *all);
}`;
}

function unions({ int }) {
  return `
struct value@ { char kind; union { char letter; int16 half; int32 whole; double real; char *text; } as; };
NOINLINE int32 read@(struct value@ v) {
  switch (v.kind) {
  case 0: return v.as.letter;
  case 1: return v.as.half;
  case 2: return v.as.whole;
  case 3: return v.as.real;
  default: return v.as.text[1];
  }
}
void run@(void) {
  struct value@ *v = (struct value@ *)getmem(5 * sizeof *v);
  union { uint32 word; byte bytes[4]; } pun, low;
  int32 i;
  for (i = 0; i < 5; i++) v[i].kind = i;
  v[0].as.letter = 'a'; v[1].as.half = ${int(1, 999)}; v[2].as.whole = 3; v[3].as.real = 4.5; v[4].as.text = "xy";
  for (i = 0; i < 5; i++) if (read@(v[i]) > 4) sink += read@(v[i]);
  for (i = 0; i < 4; i++) pun.bytes[i] = opaque(i);
  low.bytes[0] = opaque(9); low.bytes[1] = 1;
  kprintf("%x %x %x\\n", pun.word, WORD(&low) & 0xffff, (uint32)WORD(&low) << 16 >> 24);
  freemem((char *)v, 5 * sizeof *v);
}`;
}

function guardedFields({ int }) {
  // An optimiser may load and test the unset field before the guard, or both at once.
  return `
struct option@ { int32 present, value; char ready, level; };
NOINLINE void find@(struct option@ *o, int32 key) {
  o->present = o->ready = key & 1;
  if (o->present) o->value = o->level = key;
}
NOINLINE int32 choose@(struct option@ *o) { return o->present ? o->value : -1; }
void run@(void) {
  struct option@ *fresh = (struct option@ *)getmem(sizeof *fresh), mine;
  int32 i, last;
  for (i = 0; i < ${int(2, 9)}; i++) {
    find@(fresh, i); find@(&mine, i);
    if (fresh->present && fresh->value > 2) sink++;
    if (mine.present && mine.value == 3) sink++;
    if (mine.ready == 1 && mine.level == 3) sink++;
    if (i > 0 && last < choose@(fresh)) sink++;
    last = choose@(&mine);
  }
  freemem((char *)fresh, sizeof *fresh);
}`;
}

export const partlySetScenarios = { bitFields, padding, unions, guardedFields };
