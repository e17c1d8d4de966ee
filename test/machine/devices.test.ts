import { expect, test } from "vitest";
import { Console } from "../../machine/console.ts";
import { Disk } from "../../machine/disk.ts";
import { BusError, Ram } from "../../machine/ram.ts";
import { Timer } from "../../machine/timer.ts";

test("the disk serves transfers in order, and moves the bytes as each completes", () => {
  const ram = new Ram(3 * 4096);
  const disk = new Disk(ram, { diskLatency: 0.001 });
  ram.fill(0, 3 * 4096, 1);
  disk.start({ direction: "write", block: 9, address: 0 });
  disk.start({ direction: "read", block: 9, address: 4096 });
  disk.start({ direction: "read", block: 5, address: 8192 });

  disk.advance(99);
  expect(disk.interrupting).toBe(false);
  ram.setU8(7, 42);
  disk.advance(1);
  expect([disk.acknowledge().direction, disk.interrupting, ram.u8(4096 + 7)]).toEqual(["write", false, 1]);
  disk.advance(200);
  expect([disk.busy, ram.u8(4096 + 7), ram.u8(8192)]).toEqual([false, 42, 0]);
});

test("blocks that a damaged table names are kept apart, on a RAM disk too", () => {
  const ram = new Ram(3 * 4096);
  const disk = new Disk(ram, { diskLatency: 0 });
  disk.keepInRam(4096, 2);
  const blocks = [-(2 ** 31), -65, -64, -1, 0, 1, 2, 63, 64, 2 ** 31 - 1];
  for (const [index, block] of blocks.entries()) disk.preload(block, Uint8Array.of(index));
  const stored = [...disk.eventualBlocks()].sort(([a], [b]) => a - b);
  expect(stored.map(([block, bytes]) => [bytes[0], block])).toEqual([...blocks.entries()]);
  expect([ram.u8(4096), ram.u8(8192), disk.eventualBlock(3)]).toEqual([4, 5, undefined]);
});

test("the disk seeks for any block but the next", () => {
  const disk = new Disk(new Ram(4096), { diskLatency: 1, diskSeek: 8 });
  for (const block of [5, 6, 7, 7, 2]) disk.start({ direction: "read", block, address: 0 });
  const times = [];
  for (; disk.busy; disk.advance(disk.stepsToCompletion)) times.push(disk.stepsToCompletion / 100_000);
  expect([times, disk.seeks]).toEqual([[9, 1, 1, 9, 9], 3]);
});

test("a write that fails says so and spoils its block, about as often as is asked", () => {
  const ram = new Ram(4096);
  const disk = new Disk(ram, { diskLatency: 0, writeErrors: 0.25, seed: 3 });
  let failures = 0;
  for (let block = 0; block < 1000; block++) {
    ram.setU8(0, 1);
    for (const direction of ["write", "read"]) disk.start({ direction, block, address: 0 });
    disk.advance(0);
    const [write, read] = [disk.acknowledge(), disk.acknowledge()];
    expect([ram.u8(0) !== 1, read.failed]).toEqual([write.failed, false]);
    failures += Number(write.failed);
  }
  // Four standard deviations.
  expect(Math.abs(failures - 250)).toBeLessThan(55);
});

test("the timer keeps time while its interrupt waits", () => {
  const timer = new Timer();
  timer.advance(99_999);
  expect(timer.interrupting).toBe(false);
  timer.advance(250_001);
  expect([timer.interrupting, timer.milliseconds, timer.stepsToTick]).toEqual([true, 3, 50_000]);
});

test("the console drops carriage returns beside a line feed, and no others", () => {
  let text = "";
  const console = new Console((bytes) => {
    text += Buffer.from(bytes).toString();
  });
  for (const byte of Buffer.from("a\r\nb\n\rc\rd\r\r\n")) console.put(byte);
  console.flush();
  expect(text).toBe("a\nb\nc\rd\n");
});

test("RAM refuses an access that runs off its end", () => {
  const ram = new Ram(4096);
  expect(() => ram.u32(4093)).toThrow(BusError);
  for (const load of [ram.u8, ram.u16, ram.i16, ram.u32, ram.i32])
    for (const address of [-1, 4096, 2 ** 32]) expect(() => load(address)).toThrow(BusError);
  expect(() => ram.setU8(-1, 0)).toThrow(BusError);
});
