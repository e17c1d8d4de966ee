// Most tests run the source. These check that the bundled kernel behaves in the same way.
import { join } from "node:path";
import { expect, test } from "vitest";
import * as source from "xinu-mem";
import { ROOT } from "../support/command.ts";
import { installed } from "../support/installed.ts";

const built = await import(join(ROOT, "dist/index.js"));

test.skipIf(!installed("gcc")).each([
  ["test/programs/conformance/producer-consumer.c", { timingSeed: 3 }],
  ["test/programs/conformance/bufpool-blocking.c", {}],
  ["test/programs/conformance/semaphores.c", { unix: true }],
  ["test/programs/conformance/getmem-first-fit.c exercises/first-fit/solution/getmem.c", {}],
  ["test/programs/recorded/kill-states.c", {}],
  ["test/programs/recorded/time.c", { timingSeed: 1 }],
  ["test/programs/bugs/pool-deadlock.c", {}],
  ["test/programs/paging/disk-wait.c", { frames: 2 }],
  ["test/programs/paging/survives-swap.c", { frames: 3, diskLatency: 0 }],
  ["test/programs/paging/survives-swap.c", { frames: 12, unix: true }],
  ["examples/fork.c", { unix: true }],
])("%s with %j has the same output, findings and statistics", async (files, options) => {
  const resultOf = async ({ runFiles }) => {
    const paths = files.split(" ").map((file) => join(ROOT, file));
    const { output, outcome, findings, stats } = await runFiles(paths, options);
    return { output, outcome, findings, stats };
  };
  expect(await resultOf(built)).toEqual(await resultOf(source));
});
