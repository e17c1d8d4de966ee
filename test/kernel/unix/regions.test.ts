import { expect, test } from "vitest";
import {
  boot,
  MAP_ANONYMOUS,
  MAP_FIXED,
  MAP_PRIVATE,
  MAP_SHARED,
  NBPG,
  OK,
  PROT_NONE,
  PROT_READ,
  SYSERR,
} from "xinu-mem";
import { PRIVATE, READ_WRITE, unix } from "./machine.ts";

const BASE = 0x01000000;

test("mmap takes the lowest gap or the address wished for, and no frame for a page", () => {
  const xinu = unix();
  const map = (wish, pages) => (xinu.mmap(wish, pages * NBPG - 1, READ_WRITE, PRIVATE, -1, 0) - BASE) / NBPG;
  expect([map(0, 2), map(BASE + 5 * NBPG, 1), map(0, 4), map(BASE, 3)]).toEqual([0, 5, 6, 2]);
  expect(xinu.stats).toMatchObject({ faults: 0, unix: { zeroFills: 0 } });
});

test.each([
  ["no length", [0, 0, READ_WRITE, PRIVATE, -1, 0]],
  ["neither shared nor private", [0, NBPG, READ_WRITE, MAP_ANONYMOUS, -1, 0]],
  ["both", [0, NBPG, READ_WRITE, PRIVATE | MAP_SHARED, -1, 0]],
  ["an unknown flag", [0, NBPG, READ_WRITE, PRIVATE | 0x1000, -1, 0]],
  ["an unknown protection", [0, NBPG, 8, PRIVATE, -1, 0]],
  ["no file", [0, NBPG, READ_WRITE, MAP_PRIVATE, 3, 0]],
  ["a fixed address in the identity map", [0x200000, NBPG, READ_WRITE, PRIVATE | MAP_FIXED, -1, 0]],
  ["a fixed address within a page", [BASE + 1, NBPG, READ_WRITE, PRIVATE | MAP_FIXED, -1, 0]],
  ["a length that wraps round", [0, 2 ** 32 - 1, READ_WRITE, PRIVATE, -1, 0]],
])("mmap refuses %s, and takes nothing", (_, args) => {
  const xinu = unix();
  expect([xinu.mmap(...args), xinu.stats.framesInUse]).toEqual([SYSERR, 0]);
});

test("munmap and MAP_FIXED cut into regions, and the rest keeps its contents", () => {
  const xinu = unix();
  const pages = xinu.map(6);
  xinu.stamp(pages, 7);
  expect(xinu.during(() => xinu.munmap(pages[1], NBPG)).freeFrames).toBe(1);
  xinu.mmap(pages[3], 2 * NBPG, READ_WRITE, PRIVATE | MAP_FIXED, -1, 0);
  expect([xinu.procstat(2, "regions"), xinu.procstat(2, "pages")]).toEqual([4, 5]);
  expect([0, 2, 3, 4, 5].map((i) => xinu.load("u32", pages[i]))).toEqual([
    pages[0] + 7,
    pages[2] + 7,
    0,
    0,
    pages[5] + 7,
  ]);
  expect(xinu.mprotect(pages[0], 3 * NBPG, PROT_READ)).toBe(SYSERR);
});

test.each([
  [PROT_READ, "store", /write to 0x01000000, which is in a region without PROT_WRITE/],
  [PROT_NONE, "load", /read of 0x01000000, which is in a region whose protection is PROT_NONE/],
])("mprotect to %i stops a %s that the TLB had allowed", (protection, access, message) => {
  const xinu = unix();
  const [page] = xinu.map(1);
  let survived = false;
  xinu.child(function* (sys) {
    yield* sys.store("u32", page, 5);
    yield* sys.mprotect(page, NBPG, protection);
    yield* sys[access]("u32", page, 6);
    survived = true;
  });
  expect([survived, xinu.findings.map(({ message }) => message)]).toEqual([
    false,
    [expect.stringMatching(message)],
  ]);
});

test("a page comes through PROT_NONE and an eviction unharmed", () => {
  const xinu = unix({ frames: 8 });
  const [hidden, ...others] = xinu.map(20);
  xinu.stamp([hidden], 3);
  xinu.mprotect(hidden, NBPG, PROT_NONE);
  xinu.stamp(others);
  expect(xinu.pagestat(hidden, "resident")).toBe(0);
  xinu.mprotect(hidden, NBPG, READ_WRITE);
  expect(xinu.salts([hidden])).toEqual([3]);
});

test("the length register limits mmap and vcreate, and an address beyond it is named as such", () => {
  const xinu = unix({ addressLimit: 64 * NBPG });
  xinu.map(64);
  expect(xinu.mmap(0, 1, READ_WRITE, PRIVATE, -1, 0)).toBe(SYSERR);
  expect(xinu.vcreate(function* () {}, 1024, 65, 20, "large")).toBe(SYSERR);
  xinu.child(function* (sys) {
    yield* sys.load("u8", BASE + 64 * NBPG - 1);
    yield* sys.load("u8", BASE + 64 * NBPG);
  });
  expect(xinu.findings).toMatchObject([
    { address: BASE + 64 * NBPG, message: expect.stringContaining("beyond the 64 pages") },
  ]);
});

test("a call can wait for the disk though rescheduling is deferred", () => {
  const xinu = unix({ files: { f: "text" } });
  const buffer = xinu.getmem(8);
  xinu.resched_cntl(1);
  expect([xinu.read(xinu.open("f", 0), buffer, 8), xinu.resched_cntl(2)]).toEqual([4, OK]);
});

test("it is off by default, and says how to turn it on", () => {
  expect(() => boot().mmap(0, NBPG, READ_WRITE, PRIVATE, -1, 0)).toThrow(/mmap needs .* --unix/);
  expect(boot().stats.unix).toBeUndefined();
});
