import { expect, test } from "vitest";
import { inspect } from "../../../../tools/state/inspection/inspect.ts";
import { MIB, qemuCore, scratch } from "./guests.ts";

const { open } = scratch();
const [NPROC, NSEM, PENTRY] = [10, 20, 196];
const [MININT, MAXINT, MAGIC] = [0x80000000, 0x7fffffff, 0o125251];
const CODE = { start: 0x10029, resched: 0x10100, main: 0x10200, userret: 0x10300, etext: 0x11000 };
const SIZES = {
  ...{ numproc: 4, currpid: 4, proctab: NPROC * PENTRY, semaph: NSEM * 16, maxaddr: 4, rdyhead: 4 },
  ...{ q: (NPROC + 2 * NSEM + 4) * 12, memlist: 8, clockq: 4, bptab: 20 * 20, nbpools: 4, end: 0 },
};
const at = Object.fromEntries(
  Object.keys(SIZES).map((name, index) => [
    name,
    Object.values(SIZES)
      .slice(0, index)
      .reduce((sum, size) => sum + size, 0x12000),
  ]),
);

/** CSC501's tables, by its headers. The null process runs, and main waits for a message. */
function memory() {
  const ram = Buffer.alloc(2 * MIB);
  const words = (address, ...values) => {
    for (const [index, value] of values.entries()) ram.writeUInt32LE(value >>> 0, address + 4 * index);
  };
  const scalars = {
    numproc: 1,
    maxaddr: 2 * MIB - 1,
    clockq: NPROC,
    rdyhead: NPROC + 2 * NSEM + 2,
    memlist: MIB,
  };
  for (const [name, value] of Object.entries(scalars)) words(at[name], value);
  words(MIB, 0, 4100);
  for (let head = NPROC; head < NPROC + 2 * NSEM + 4; head += 2)
    words(at.q + head * 12, MININT, head + 1, -1, MAXINT, -1, head);
  for (let id = 0; id < NSEM; id++) words(at.semaph + id * 16, 1, 0, NPROC + 2 + 2 * id, NPROC + 3 + 2 * id);
  for (let pid = 0; pid < NPROC; pid++) words(at.proctab + pid * PENTRY, 2);
  for (const [pid, state, name] of [
    [0, 1, "prnull"],
    [9, 4, "main"],
  ] as const) {
    const base = 2 * MIB - 4 - pid * 4096;
    words(at.proctab + pid * PENTRY, state, pid && 20, base - 140, 0, 0, 0, 0, base, 4096);
    ram.write(name, at.proctab + pid * PENTRY + 40);
    words(base - 8, base, CODE.userret, MAGIC);
    // This ctxsw has one more word than today's between its frame and its registers.
    words(base - 132, base - 100);
    words(base - 100, base - 40, CODE.resched + 9);
    words(base - 40, base - 8, CODE.main + 9);
  }
  return ram;
}

test.each([
  ["nm -S", 16, true],
  ["nm", 16, false],
  ["nm -td", 10, false],
  ["nm -to", 8, false],
])("a CSC501 kernel is read with the output of %s", async (_, radix, isSized) => {
  const digits = (value) => value.toString(radix).padStart(8, "0");
  const listing = Object.entries({ ...CODE, ...at }).map(
    ([name, address]) =>
      `${digits(address)} ${isSized && SIZES[name] ? `${digits(SIZES[name])} ` : ""}${name in CODE ? "T" : "B"} ${name}\n`,
  );
  const { dump, processes, freeList, problems } = inspect(await open(qemuCore(memory()), listing.join("")));
  expect([dump.assumptions, problems, freeList]).toEqual([[], [], [{ address: MIB, length: 4100 }]]);
  expect(processes.map(({ pid, name, state }) => `${pid} ${name} ${state}`)).toEqual([
    "0 prnull PR_CURR",
    "9 main PR_RECV",
  ]);
  expect(processes[1].backtrace.map((frame) => frame.function)).toEqual(["resched", "main"]);
});
