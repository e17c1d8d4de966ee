// Scenarios for programs that are generator functions. Their text needs no types, so Node runs it as it is.

function heap({ int, odd, site }) {
  const [size, even] = [odd(1, 20), 8 * int(2, 6)];
  return `
function* run@(sys) {
  ${site("leak", "a lost block", `yield* sys.getmem(${size});`)}
  const a = yield* sys.getmem(${even});
  const b = yield* sys.getmem(${even});
  const c = yield* sys.getmem(${size});
  for (const block of [a, b]) for (let i = 0; i < ${even}; i += 4) yield* sys.store("i32", block + i, i);
  for (const block of [a, b]) yield* sys.storeString(block, "s".repeat(${even - 1}));
  for (const block of [a, b]) yield* sys.sprintf(block, "%s", yield* sys.loadString(a));
  for (let i = ${size}; i-- > 0; ) yield* sys.store("u8", c + i, i);
  ${site("heap-overflow", "a write to padding", `yield* sys.store("u8", c + ${size}, 1);`)}
  ${site("heap-overflow", "a word that straddles the end", `yield* sys.load("u32", c + ${size - 1});`)}
  ${site("heap-overflow", "storeString into a live block", `yield* sys.storeString(a, "s".repeat(${even}));`)}
  ${site("heap-overflow", "sprintf into a live block", `yield* sys.sprintf(a, "%${even}d", 1);`)}
  ${site("invalid-address", "NULL", `yield* sys.load("i32", ${4 * int(0, 9)});`)}
  ${site("invalid-address", "SYSERR", 'yield* sys.store("u8", yield* sys.getmem(0x7f000000), 1);')}
  ${site("invalid-address", "an unmapped address", 'yield* sys.load("u8", 0x50000000);')}
  ${site("invalid-free", "an interior pointer", "yield* sys.freemem(b + 8, 8);")}
  yield* sys.freemem(a, ${even});
  for (let at = yield* sys.load("u32", symbols.memlist); at; at = yield* sys.load("u32", at))
    yield* sys.kprintf("%d ", yield* sys.load("u32", at + 4));
  ${site("use-after-free", "a read", 'yield* sys.load("u32", a + 8);')}
  ${site("use-after-free", "a write to the link", 'yield* sys.store("u32", a, 0);')}
  ${site("double-free", "freemem", `yield* sys.freemem(a, ${even});`)}
  ${site("wrong-size-free", "too little", "yield* sys.freemem(b, 8);", `yield* sys.freemem(b, ${even});`)}
  yield* sys.freemem(c, ${size});
  ${site("corrupt-list", "a wild link", 'yield* sys.store("u32", symbols.memlist, 0x7ffffff1); yield* sys.getmem(8);')}
}`;
}

function list({ int, site }) {
  return `
function* run@(sys) {
  let head = 0;
  for (let i = 0; i < ${int(2, 20)}; i++) {
    const node = yield* sys.getmem(12);
    yield* sys.store("u32", node, head);
    head = node;
  }
  while (head) {
    const node = head;
    head = yield* sys.load("u32", node);
    yield* sys.freemem(node, 12);
    ${site("use-after-free", "a node's link", 'yield* sys.load("u32", node);')}
  }
}`;
}

function pool({ int, site }) {
  const size = 4 * int(2, 12);
  return `
function* give@(sys, buffer) { yield* sys.store("u8", buffer + ${size - 1}, 1); yield* sys.freebuf(buffer); }
function* run@(sys) {
  const id = yield* sys.mkbufpool(${size}, 2);
  const a = yield* sys.getbuf(id);
  const b = yield* sys.getbuf(id);
  for (const buffer of [a, b]) for (let i = 0; i < ${size}; i++) yield* sys.store("u8", buffer + i, i);
  ${site("buffer-overflow", "onto the next ID", `yield* sys.store("u8", a + ${size}, 9);`)}
  ${site("buffer-overflow", "onto its own ID", 'yield* sys.store("i32", a - 4, 9);')}
  ${site("invalid-free", "freemem of a buffer", `yield* sys.freemem(a, ${size});`)}
  ${site("deadlock", "an empty pool", "yield* sys.getbuf(id);")}
  for (const buffer of [a, b]) yield* sys.resume(yield* sys.create(give@, 1024, 30, "give", buffer));
  const entry = symbols.buftab + id * layouts.bpentry.size;
  for (let at = yield* sys.load("u32", entry); at; at = yield* sys.load("u32", at)) yield* sys.kprintf(".");
  ${site("use-after-free", "a buffer", 'yield* sys.load("u8", b);')}
  ${site("double-free", "freebuf", "yield* sys.freebuf(a);")}
}`;
}

function privateHeap({ int, odd, site }) {
  const size = odd(2000, 6000);
  return `
function* paged@(sys, done) {
  const block = yield* sys.vgetmem(${size});
  for (let i = ${size - 1}; i >= 0; i -= ${int(500, 3000)}) yield* sys.store("u8", block + i, i);
  ${site("heap-overflow", "a private block's padding", `yield* sys.load("u8", block + ${size});`)}
  yield* sys.vfreemem(block, ${size});
  ${site("use-after-free", "a private block", 'yield* sys.load("u8", block);')}
  yield* sys.signal(done);
}
function* run@(sys) {
  const done = yield* sys.semcreate(0);
  for (let i = 0; i < 2; i++) yield* sys.resume(yield* sys.vcreate(paged@, 1024, 12, 30, "paged", done));
  for (let i = 0; i < 2; i++) yield* sys.wait(done);
}`;
}

export const scriptPrograms = {
  scenarios: { heap, list, pool, privateHeap },
  assemble: (parts) => `(symbols, layouts) => {
${parts.join("\n")}
return function* main(sys) {
${parts.map((_, index) => `  yield* run_${index}(sys);`).join("\n")}
  yield* sys.kprintf("end\\n");
};
}
`,
};
