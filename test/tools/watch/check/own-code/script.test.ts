import { expect, test } from "vitest";
import { boot, run, runFiles, SYSERR, symbols } from "../../../../../tools/library/index.ts";
import { enterFolder } from "../../../compile/workbench.ts";

/** Takes the high end of the first free block, unlike ours. */
function* getmem(sys, nbytes) {
  const size = (nbytes + 7) & ~7;
  const block = yield* sys.load("u32", symbols.memlist);
  const left = (yield* sys.load("u32", block + 4)) - size;
  if (left <= 0) return SYSERR;
  yield* sys.store("u32", block + 4, left);
  yield* sys.store("u32", symbols.memlist + 4, (yield* sys.load("u32", symbols.memlist + 4)) - size);
  return block + left;
}

test("boot's replace option serves the caller and mkbufpool", () => {
  const xinu = boot({ replace: { getmem } });
  const first = xinu.getmem(16);
  expect(xinu.getmem(16)).toBe(first - 16);
  expect(xinu.getbuf(xinu.mkbufpool(12, 1))).toBe(first - 32 + 4);
  expect(xinu.findings).toEqual([]);
});

test("a freemem that does nothing is found, in kill too", () => {
  const freemem = function* (sys) {
    return yield* sys.signaln(yield* sys.semcreate(0), 1);
  };
  const { findings } = run(
    function* (sys) {
      yield* sys.kill(yield* sys.create(function* () {}, 1024, 5, "child"));
    },
    { replace: { freemem } },
  );
  expect(findings).toMatchObject([
    { kind: "corrupt-list", message: expect.stringMatching(/lost 1,024 bytes/) },
  ]);
});

test("a program's exports replace the calls", async () => {
  enterFolder({
    "main.ts": `export function* getmem(sys) { yield* sys.disable(); return -1; }
      export default function* main(sys) { yield* sys.getmem(8); }`,
  });
  const { findings } = await runFiles(["main.ts"]);
  expect(findings).toMatchObject([{ kind: "interrupts-disabled", file: "main.ts", line: 2 }]);
});

test("what cannot be a replacement is refused", () => {
  expect(() => boot({ replace: { getmem: () => 0 } })).toThrow(/function\* getmem/);
  expect(() => boot({ replace: { create: getmem } })).toThrow(/create cannot be replaced/);
  expect(() => boot({ replace: { *getmem() {} } }).getmem(8)).toThrow(/must return an integer/);
});
