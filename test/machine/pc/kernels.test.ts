// Each kernel must print its .out file. To record one of QEMU's again, copy what the test of it shows.
import { describe, expect, test } from "vitest";
import { installed } from "../../support/installed.ts";
import { build, expectedOutput, runOnPc, runOnQemu } from "./support.ts";

const CARD = "e1000-82545em,addr=3,mac=08:00:27:00:00:01,romfile=";
const TWO_CARDS_ON_A_HUB = [
  ...["-device", `${CARD},netdev=a`, "-netdev", "hubport,id=a,hubid=0"],
  ...["-device", "e1000-82545em,addr=4,romfile=,netdev=b", "-netdev", "hubport,id=b,hubid=0"],
];

/** The kernels whose output QEMU recorded, and the devices that it needs for each. */
const RECORDED = {
  segments: [],
  gates: [],
  "triple-fault": [],
  processor: [],
  pager: [],
  ticks: [],
  pic: [],
  pit: [],
  uart: [],
  pci: ["-device", CARD],
  e1000: TWO_CARDS_ON_A_HUB,
};
const FROM_MANUALS = ["limits", "cut-code", "quark"];

const hasCompiler = installed("gcc");

describe.runIf(hasCompiler)("our PC", () => {
  test.each([...Object.keys(RECORDED), ...FROM_MANUALS])("runs %s.c", (name) => {
    const path = build(name);
    for (const settings of [{}, { regionThreshold: 20, timingSeed: 7 }]) {
      const { output, stop } = runOnPc(path, settings);
      expect(output).toBe(expectedOutput(name));
      expect(stop?.cause).toBe(name === "triple-fault" ? name : "shutdown");
    }
  });

  test("remembers the exceptions that led to a triple fault", () => {
    const { first, later } = runOnPc(build("triple-fault")).pc.system.gates.failure;
    // Each error code names the gate that was missing: 8 times its vector, plus 2 for the IDT.
    expect(first.cause.vector).toBe(6);
    expect(later.map(({ vector, errorCode }) => [vector, errorCode])).toEqual([
      [13, 8 * 6 + 2],
      [13, 8 * 13 + 2],
      [13, 8 * 8 + 2],
    ]);
  });

  test.each([1, 250])(
    "calls a probe once for each run of its instruction, with regions after %i",
    (regionThreshold) => {
      const counts = { before: 0, loop: 0, after: 0 };
      const beforeRun = ({ machine }, elf) => {
        for (const name in counts) machine.cpu.addProbe(elf.symbol(name).address, () => counts[name]++);
      };
      runOnPc(build("cut-code"), { regionThreshold, beforeRun });
      expect(counts).toEqual({ before: 600, loop: 6000, after: 600 });
    },
  );

  test("skips the time in which a kernel only waits", () => {
    const typed = [...Buffer.from("hello\n")];
    const whenIdle = ({ terminal, clock }) => {
      if (clock.milliseconds > 31_000 && typed.length > 0) terminal.port.receive(typed.shift());
    };
    const { pc, output } = runOnPc(build("idle"), { whenIdle });
    expect(output).toBe("30000 ticks\nhello\n");
    expect(pc.clock.milliseconds).toBeLessThan(31_100);
    expect(pc.machine.steps).toBeLessThan(pc.clock.now / 100);
  });
});

describe.runIf(hasCompiler && installed("qemu-system-i386"))("QEMU", () => {
  test.each(Object.entries(RECORDED))("prints what is recorded for %s.c", async (name, devices) => {
    expect(await runOnQemu(build(name), devices)).toBe(expectedOutput(name));
  });
});
