import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CapturedRun } from "../../../../tools/library/run.ts";
import { explain } from "../../../../tools/watch/commentary/explain.ts";
import { folderWith, ROOT, xinuMem } from "../../../support/command.ts";
import {
  PAGE,
  PAGES,
  PRIVATE_ANONYMOUS,
  READ_WRITE,
  SMALL,
  scene,
  sweep,
} from "../../../support/forking-scene.ts";
import { installed } from "../../../support/installed.ts";

function explained(main, options) {
  const run = new CapturedRun({ main }, options);
  const lines = [];
  explain(run.target, (line) => lines.push(line));
  return { lines, count: (pattern) => lines.filter((line) => pattern.test(line)).length, ...run.finish() };
}

describe("--explain", () => {
  test.each(["policy", "bsd"])("agrees with the kernel's counts, with %s reclaim", (reclaim) => {
    const { count, stats } = explained(scene, { ...SMALL, reclaim });
    const told = {
      copies: count(/gets its own copy/),
      zeroFills: count(/filled with zeros/),
      swapReads: count(/anonymous page .* is read from swap/),
      fileReads: count(/of the file "data" is read from its file/),
      swapWrites: count(/anonymous page .* written to swap/),
      fileWrites: count(/page 0 of the file "data" .* written to its file/),
    };
    expect(stats.unix).toMatchObject({ ...told, daemonRuns: count(/pageout daemon/) });
    expect([count(/^page fault/), count(/is reclaimed/)]).toEqual([stats.faults, stats.evictions]);
    expect(
      Math.min(...Object.values(told), count(/^fork/), count(/minor fault/), count(/so it is dropped/)),
    ).toBeGreaterThan(0);
  });

  test("tells of disk errors and of load control", () => {
    function* main(sys) {
      yield* sys.mmap(0, PAGES * PAGE, READ_WRITE, PRIVATE_ANONYMOUS, -1, 0);
      for (let count = 0; count < 3; count++)
        yield* sys.fork(function* (own) {
          for (let lap = 0; lap < 150; lap++) yield* sweep(own, lap);
        });
    }
    const { count, stats } = explained(main, {
      frames: 24,
      diskLatency: 5,
      loadControl: true,
      writeErrors: 0.1,
    });
    const told = {
      failedWrites: count(/could not be written/),
      swapOuts: count(/swaps out/),
      swapIns: count(/back in/),
    };
    expect(stats.unix).toMatchObject(told);
    expect(Math.min(...Object.values(told))).toBeGreaterThan(0);
  });
});

test.skipIf(!installed("gcc"))(
  "--strace names flags and shows both returns of fork, and a trace can be replayed",
  () => {
    const folder = folderWith();
    const { stderr } = xinuMem(folder, [
      "run",
      join(ROOT, "examples/fork.c"),
      "--unix",
      "--strace",
      "--trace-out",
      "t",
    ]);
    expect(stderr).toContain("PROT_READ|PROT_WRITE, MAP_PRIVATE|MAP_ANONYMOUS, -1, 0) = 0x01000000");
    expect(stderr).toContain('open("note", O_RDWR|O_CREAT) = 3');
    expect(stderr).toMatch(/\[pid 3\] \.\.\. .*fork\(\) = 0\n.*\[pid 2\] \.\.\. .*fork\(\) = 3\n/s);
    const [replayed] = JSON.parse(
      xinuMem(folder, ["replay", "t", "--frames", "9", "--policy", "lru", "--json"]).stdout,
    );
    // The parent's stack and private page, and the child's with the file's.
    expect(replayed.faults).toBe(5);
  },
);
