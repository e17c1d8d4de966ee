import { expect, test } from "vitest";
import { observe } from "../../../kernel/core/events.ts";
import { COURSES } from "../../../kernel/courses/index.ts";
import { NONE, vment } from "../../../kernel/paging/layouts.ts";
import { STOCK } from "../../../kernel/stock.ts";
import { vmspace } from "../../../kernel/unix/layouts.ts";
import { UNIX } from "../../../kernel/unix/profile.ts";
import { spaceOf } from "../../../kernel/unix/space/space.ts";
import { NBPG } from "../../../tools/library/index.ts";
import { configure } from "../../../tools/run/configure.ts";
import { Run } from "../../../tools/run/run.ts";

const PAGES = 40;

/** Stops a process that has written to all but the last page of a heap that is larger than the frames. */
function afterWrites(profile, start) {
  const scene = { pid: 0, heap: 0 };
  function* writer(sys) {
    const heap = yield* (sys.vmalloc ?? sys.vgetmem)(PAGES * NBPG);
    for (let page = 0; page < PAGES - 1; page++) yield* sys.store("u32", heap + page * NBPG, 1);
    Object.assign(scene, { pid: yield* sys.getpid(), heap });
    yield* sys.sleep(1);
  }
  function* main(sys) {
    yield* sys.resume(yield* start(sys, writer));
  }
  const run = new Run({ main }, configure({ frames: 16 }, String, profile), { profile, output: () => {} });
  run.proceed(() => scene.pid !== 0);
  const { kernel } = run;
  return {
    kernel,
    pid: scene.pid,
    at: (page) => kernel.pager.whereIs(kernel, scene.pid, scene.heap + page * NBPG),
  };
}

const withHeap = (sys, writer) => sys.vcreate(writer, 4096, PAGES, 30, "writer");
const withoutSize = (sys, writer) => sys.vcreate(writer, 4096, 30, "writer");
const ECE565 = COURSES.ece565(new Map());

test.each([
  ["stock Xinu", STOCK, withHeap],
  ["cs503", COURSES.cs503(new Map()), withHeap],
  ["csc501", COURSES.csc501(new Map()), withHeap],
  ["ece565", ECE565, withoutSize],
  ["Unix", UNIX, withHeap],
])("the pager of %s says where each page is", (_, profile, start) => {
  const { at } = afterWrites(profile, start);
  expect(at(0).frame).toBe(NONE);
  expect(at(0).block).not.toBe(NONE);
  expect(at(PAGES - 2).frame).not.toBe(NONE);
  expect(at(PAGES - 1).frame).toBe(NONE);
  expect(at(PAGES)).toBeUndefined();
});

test.each([
  ["ece565", ECE565, withoutSize, (kernel, pid) => kernel.map.vmtab.at(pid) + vment.vfree],
  ["Unix", UNIX, withHeap, (kernel, pid) => spaceOf(kernel, pid) + vmspace.spregions + 4],
])("on a damaged list, the pager of %s gives no answer and raises no event", (_, profile, start, linkOf) => {
  const { kernel, pid, at } = afterWrites(profile, start);
  const faults = [];
  observe(kernel.on, { fault: (fault) => faults.push(fault) });
  kernel.ram.setU32(linkOf(kernel, pid), 8);
  expect(at(0)).toBeUndefined();
  expect(faults).toEqual([]);
});
