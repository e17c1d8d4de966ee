// Scenarios in which a pointer travels before it is used. Each planted access lands wholly inside a live
// neighbour, so that its address alone looks right.

/** Code that takes and gives back memory of one size. `gap` is the bytes between two neighbours. */
const blocks = (size) => ({
  kind: "heap-overflow",
  gap: 0,
  prepare: "",
  take: `getmem(${size})`,
  give: (pointer) => `freemem(${pointer}, ${size});`,
});

const buffers = (size) => ({
  kind: "buffer-overflow",
  gap: 4,
  prepare: `bpid32 id = mkbufpool(${size}, 3);`,
  take: "getbuf(id)",
  give: (pointer) => `freebuf(${pointer});`,
});

const travelling =
  (allocator) =>
  ({ int, site }) => {
    const size = 8 * int(2, 9);
    const { kind, gap, prepare, take, give } = allocator(size);
    const write = (form, pointer) =>
      site(
        kind,
        form,
        `BYTE(${pointer} + ${size + gap + int(0, size - 1)}) = 1;`,
        `BYTE(${pointer} + ${size - 1}) = 1;`,
      );
    const step = (end) => `for (p = b + 4; p < b + ${end}; p += 8) BYTE(p) = 2;`;
    const descend = (end) => `for (i = ${size - 8}; i >= ${end}; i -= 8) BYTE(b + i) = 3;`;
    return `
struct holder@ { int32 count; char *bytes; };
NOINLINE void field@(struct holder@ *holder) {
  ${write("through a field", "holder->bytes")}
}
NOINLINE void copied@(struct holder@ *holder) {
  ${write("through a struct that memcpy copied", "holder->bytes")}
}
NOINLINE void row@(char **rows, int32 which) {
  ${write("through a table of rows", "rows[which]")}
}
process receiver@(void) {
  char *bytes = (char *)receive();
  ${write("through a message", "bytes")}
  return OK;
}
process given@(int32 tag, char *bytes) {
  ${write("through an argument of create", "bytes")}
  return tag;
}
process pager@(char *bytes, sid32 done) {
  char *volatile *kept = (char *volatile *)vgetmem(8);
  char *pages = vgetmem(20 * NBPG);
  *kept = bytes;
  PAGE_OUT(pages);
  ${write("through a pointer that was paged out", "*kept")}
  return signal(done);
}
void run@(void) {
  ${prepare}
  char *rows[3], *b, *p;
  struct holder@ holder, copy;
  sid32 done = semcreate(0);
  pid32 pid;
  int32 i;
  for (i = 0; i < 3; i++) { rows[i] = ${take}; memset(rows[i], i, ${size}); }
  holder.bytes = b = rows[1];
  ${site(kind, "a stepped pointer", step(size + 8), step(size))}
  ${site(kind, "indexed downward", descend(-8), descend(0))}
  field@(&holder);
  memcpy(&copy, &holder, sizeof copy);
  copied@(&copy);
  for (i = 0; i < 2; i++) row@(rows, i);
  resume(pid = create(receiver@, 2048, 30, "receiver", 0));
  send(pid, (umsg32)b);
  resume(create(given@, 2048, 30, "given", 2, 7, b));
  resume(vcreate(pager@, 2048, 24, 30, "pager", 2, b, done));
  wait(done);
  for (i = 0; i < 3; i++) { sink += rows[i][${size - 1}]; ${give("rows[i]")} }
  semdelete(done);
}`;
  };

function privateNeighbours({ int, site }) {
  const size = 8 * int(2, 700);
  return `
process owner@(sid32 done) {
  char *volatile *rows = (char *volatile *)vgetmem(12);
  char *pages = vgetmem(20 * NBPG);
  int32 i;
  for (i = 0; i < 3; i++) { rows[i] = vgetmem(${size}); rows[i][0] = rows[i][${size - 1}] = i; }
  PAGE_OUT(pages);
  for (i = 0; i < 3; i++) sink += rows[i][0] + rows[i][${size - 1}];
  ${site("heap-overflow", "a private row that was paged out", `BYTE(rows[1] + ${size + int(0, 15)}) = 1;`)}
  ${site("heap-overflow", "below a private row", `sink += BYTE(rows[1] - ${int(1, 16)});`)}
  return signal(done);
}
void run@(void) {
  sid32 done = semcreate(0);
  resume(vcreate(owner@, 2048, 32, 30, "owner", 1, done));
  wait(done);
  semdelete(done);
}`;
}

export const neighbourScenarios = {
  travellingBlocks: travelling(blocks),
  travellingBuffers: travelling(buffers),
  privateNeighbours,
};
