import { expect, test } from "vitest";
import { MAP_ANONYMOUS, MAP_PRIVATE, NBPG, PROT_READ, PROT_WRITE } from "xinu-mem";
import { observe } from "../../../../kernel/core/events.ts";
import { frameState } from "../../../../kernel/paging/frames.ts";
import { FR_FREE, FR_MAPPED } from "../../../../kernel/paging/layouts.ts";
import { PTE_ACCESSED, PTE_DIRTY } from "../../../../machine/page-table.ts";
import { CapturedRun } from "../../../../tools/library/run.ts";
import { inspect } from "../../../../tools/state/inspection/inspect.ts";
import { dumpData } from "../../../../tools/views/page/dump/dump-data.ts";
import { SMALL, scene } from "../../../support/forking-scene.ts";
import { open } from "../../dump/core/core-files.ts";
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

test("the page of a run draws the frames as they are, and changes nothing", () => {
  const truths = [];
  const { data, report } = record(scene, SMALL, ({ kernel }) =>
    observe(kernel.on, {
      pageFault: () => {
        const used = Array.from({ length: SMALL.frames }, (_, frame) => frame).filter(
          (frame) => frameState(kernel, frame) !== FR_FREE,
        );
        truths.push(
          used.map((frame) => {
            const entry = frameState(kernel, frame) === FR_MAPPED ? kernel.pager.entryOf(kernel, frame) : 0;
            return [frame, (entry & PTE_ACCESSED) !== 0, (entry & PTE_DIRTY) !== 0];
          }),
        );
      },
    }),
  );
  const steps = [...replay(data, "frame")];
  const atFaults = steps.filter(([{ caption }]) => caption.startsWith("Page fault"));
  expect(atFaults.map(([, frames]) => frames.map(({ frame, use, modify }) => [frame, use, modify]))).toEqual(
    truths,
  );
  const held = new Set(steps.flatMap(([, frames]) => frames.map(({ holds }) => holds?.join(" ").trim())));
  expect(held).toEqual(new Set([undefined, "a slab", "alloc_pages", "page 0 data", "page 1 data"]));
  expect(report).toEqual(new CapturedRun({ main: scene }, SMALL).finish());
});
