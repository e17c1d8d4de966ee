import { expect, test } from "vitest";
import { MAP_ANONYMOUS, MAP_PRIVATE, NBPG, PROT_READ, PROT_WRITE } from "xinu-mem";
import { inspect } from "../../../tools/inspect/inspect.ts";
import { dumpData } from "../../../tools/page/dump/dump-data.ts";
import { open } from "../dump/core/core-files.ts";
import { unixScene } from "../inspect/unix/scene.ts";
import { record, replay } from "./pages.ts";

test("in a dump, a frame is drawn as what it holds, and none as the null process's", () => {
  const { xinu, main, child, block } = unixScene();
  const dump = open(xinu.dump());
  const [[, frames]] = replay(dumpData(dump, inspect(dump), "dump"), "frame");
  expect(frames.find(({ address }) => address === block).holds).toEqual(["alloc_pages", ""]);
  expect(frames.map(({ holds }) => holds)).toEqual(
    expect.arrayContaining([
      ["a slab", ""],
      ["page 0", "data"],
    ]),
  );
  const owners = frames.filter(({ holds }) => !holds).map(({ pid }) => pid);
  expect(new Set(owners)).toEqual(new Set([main, child]));
});

test("in a run, a frame that a child has copied is drawn as the parent's again", () => {
  const pids = [];
  function* main(sys) {
    const page = yield* sys.mmap(0, NBPG, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    yield* sys.store("u32", page, 1);
    const child = yield* sys.fork(function* (own) {
      yield* own.store("u32", page, 1 + (yield* own.load("u32", page)));
      yield* own.kprintf("copied\n");
    });
    pids.push(yield* sys.getpid(), child);
    yield* sys.waitpid(child);
  }
  const { data } = record(main, { unix: true, frames: 16 });
  const [, frames] = [...replay(data, "frame")].find(([{ output }]) => output === "copied\n");
  expect(frames.filter(({ holds }) => !holds).map(({ pid }) => pid)).toEqual(pids);
});
