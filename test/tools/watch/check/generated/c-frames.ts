// Scenarios for pointers that outlive the frame which they point into.

function endedFrames({ int, site }) {
  const count = int(2, 12);
  return `
int32 *volatile kept@;
NOINLINE int32 total@(int32 *items) {
  int32 i, sum = 0;
  for (i = 0; i < ${count}; i++) sum += items[i];
  return sum;
}
NOINLINE void lend@(void) {
  int32 items[${count}], i;
  for (i = 0; i < ${count}; i++) items[i] = i;
  kept@ = items;
  sink += total@(kept@);
}
NOINLINE char *label@(void) {
  char line[${int(8, 40)}], *volatile result = line;
  sprintf(result, "p%d", ${int(0, 999)});
  sink += strlen(result);
  return result;
}
NOINLINE void cover@(void) {
  char wide[200];
  memset(wide, 1, sizeof wide);
  ${site("use-after-return", "under a later frame", "WORD(kept@) = 1;")}
  sink += wide[zero];
}
static void inlinable@(int32 value) { int32 copy = value; kept@ = &copy; sink += *kept@; }
void run@(void) {
  char *text;
  lend@();
  ${site("use-after-return", "through a global", `sink += WORD(kept@ + ${int(0, count - 1)});`)}
  cover@();
  text = label@();
  ${site("use-after-return", "a returned string", "sink += strlen(text);")}
  inlinable@(3);
  ${site("use-after-return", "an inlinable function at -O0", "sink += *kept@;")}
}`;
}

function lentFrames({ int, site }) {
  return `
struct link@ { struct link@ *up; int32 depth; };
NOINLINE int32 descend@(struct link@ *up, int32 depth) {
  struct link@ here = { up, depth }, *link;
  if (depth > 0) here.depth += descend@(&here, depth - 1);
  for (link = &here; link; link = link->up) sink += link->depth;
  return here.depth & 7;
}
process borrow@(int32 *argument, sid32 go) {
  sink += *argument;
  ${site("use-after-return", "by another process", "wait(go); sink += WORD(argument);")}
  return OK;
}
NOINLINE void start@(sid32 go) {
  int32 argument = ${int(1, 99)};
  resume(create(borrow@, 2048, 30, "borrow", 2, &argument, go));
}
void run@(void) {
  sid32 go = semcreate(0);
  descend@(NULL, ${int(1, 30)});
  start@(go);
  semdelete(go);
}`;
}

export const frameScenarios = { endedFrames, lentFrames };
