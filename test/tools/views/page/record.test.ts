import { expect, test } from "vitest";
import { observe } from "../../../../kernel/core/events.ts";
import { memlist } from "../../../../kernel/include/globals.ts";
import { PTE_ACCESSED, PTE_DIRTY } from "../../../../machine/page-table.ts";
import { CapturedRun } from "../../../../tools/library/run.ts";
import { installed } from "../../../support/installed.ts";
import { DEMO, load, record, replay } from "./pages.ts";

const gcc = installed("gcc");

test.skipIf(!gcc).each([true, false])("recording changes nothing, with check: %s", async (check) => {
  const program = await load(DEMO);
  const plain = new CapturedRun(program, { frames: 4, check });
  const { run, report, data } = record(program, { frames: 4, check });
  expect(report).toEqual(plain.finish());
  expect(Buffer.compare(run.kernel.ram.bytes, plain.kernel.ram.bytes)).toBe(0);
  expect(data.steps.map((step) => step.output ?? "").join("")).toBe(plain.output);
  expect(data.spots[data.steps[1].put.find(({ facts }) => facts.role === "getmem").origin].text).toMatch(
    /page-demo\.c:32 in main/,
  );
});

test("captions tell a split from an exact fit, and each way of coalescing", () => {
  const { data } = record(function* (sys) {
    const blocks = [];
    for (let i = 0; i < 5; i++) blocks.push(yield* sys.getmem(16));
    yield* sys.freemem(blocks[1], 16);
    yield* sys.getmem(16);
    for (const i of [1, 0, 2, 4, 3]) yield* sys.freemem(blocks[i], 16);
    yield* sys.getmem(0);
  });
  const expected = [
    /splitting/,
    /a new one/,
    /exact fit/,
    /a new one/,
    /above into 32/,
    /below into 48/,
    /above/,
    /both/,
  ];
  expect(data.steps.slice(5, 14).map(({ caption }) => caption)).toEqual(
    [...expected, /refuses .* getmem: the size is 0/].map((pattern) => expect.stringMatching(pattern)),
  );
});

test("a long run keeps its start, a finding and its end, each step with the true free list", () => {
  const truth = [undefined];
  const { data } = record(
    function* (sys) {
      const held = new Map();
      for (let i = 0, seed = 1; i < 9000; i++) {
        seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0;
        const slot = (seed >>> 8) % 40;
        if (held.has(slot)) yield* sys.freemem(held.get(slot), 8 + slot * 8);
        if (!held.delete(slot)) held.set(slot, yield* sys.getmem(8 + slot * 8));
        if (i === 5000) yield* sys.freemem(8, 8);
      }
    },
    {},
    ({ kernel: { ram, on } }) => {
      const walk = () => {
        const list = [];
        for (let at = ram.u32(memlist); at !== 0; at = ram.u32(at)) list.push([at, ram.u32(at + 4)]);
        truth.push(list);
      };
      observe(on, { allocated: walk, freed: walk, refused: walk, freeing: (_, at) => at === 8 && walk() });
    },
  );
  const events = data.steps.map(({ event }) => event);
  expect(data.findings[0].event).toBe(5002);
  expect(events).toEqual(expect.arrayContaining([0, 1999, 4952, 5002, 5012, 8600, 9002]));
  expect(events).not.toContain(3000);
  expect(data.notes[0]).toContain(
    `leaves out ${(events.at(-1) + 1 - events.length).toLocaleString("en-US")} events`,
  );
  for (const [{ event }, free] of replay(data, "free"))
    if (truth[event]) expect(free.map(({ address, length }) => [address, length])).toEqual(truth[event]);
});

test.each([false, true])("at each fault, across a gap, the bits are those of the tables (pae: %s)", (pae) => {
  const truth = [];
  const { data } = record(
    function* (sys) {
      const pager = function* () {
        const base = yield* sys.vgetmem(7 * 4096);
        for (let i = 0; i < 1500; i++) {
          const address = base + ((i * 3) % 7) * 4096;
          yield* i % 3 ? sys.load("u32", address) : sys.store("u32", address, i);
        }
      };
      yield* sys.resume(yield* sys.vcreate(pager, 4096, 7, 30, "pager"));
    },
    { frames: 3, pae },
    ({ kernel }) =>
      observe(kernel.on, {
        pageFault: () => {
          const entries = [0, 1, 2]
            .slice(0, truth.length)
            .map((frame) => kernel.pager.entryOf(kernel, frame));
          truth.push(entries.map((entry) => [(entry & PTE_ACCESSED) > 0, (entry & PTE_DIRTY) > 0]));
        },
      }),
  );
  const faults = [...replay(data, "frame")]
    .filter(([{ caption }]) => caption.startsWith("Page fault"))
    .map(([, frames]) => frames.map(({ use, modify }) => [use, modify]));
  expect(faults.length).toBeLessThan(truth.length);
  expect(faults.slice(0, 100)).toEqual(truth.slice(0, 100));
  expect(faults.slice(-40)).toEqual(truth.slice(-40));
});

test("a crowded heap and a flood of markup stay under 10 MB, and the page says what is not drawn", () => {
  const { html, data } = record(
    function* (sys) {
      const blocks = [];
      for (let i = 0; i < 10; i++) yield* sys.mkbufpool(64, 512);
      for (let i = 0; i < 4200; i++) blocks.push(yield* sys.getmem(64));
      for (let i = 0; i < 4200; i += 2) yield* sys.freemem(blocks[i], 64);
      for (let i = 0; i < 600; i++) yield* sys.kprintf(`${"<".repeat(3000)}\n`);
    },
    { check: false },
  );
  expect(Buffer.byteLength(html)).toBeLessThan(10e6);
  expect(data.steps.at(-1).listCut).toMatch(/first 2000 blocks/);
  expect(data.notes.join()).toMatch(/not itemised/);
});
