// Processes that fork, map, write, unmap and kill at random, and compare all that they read with the model.
import assert from "node:assert/strict";
import * as xinu from "xinu-mem";
import { observe } from "../../../../kernel/core/events.ts";
import { vment } from "../../../../kernel/paging/layouts.ts";
import { randomWord } from "../../../../machine/random.ts";
import { CapturedRun } from "../../../../tools/library/run.ts";
import { FileModel, forked, PageModel, WORDS, zeros } from "./model.ts";

const { NBPG, OK, SYSERR, PROT_NONE, PROT_READ, PROT_WRITE } = xinu;
const READ_WRITE = PROT_READ | PROT_WRITE;
const BASE = 0x01400000 - 8 * NBPG;
/** All regions lie in these pages, so that they often overlap. The range crosses from one table to the next. */
const PAGES = 24;
const FILE_PAGES = 8;
const MOST_PROCESSES = 6;

export class Stress {
  files = [new FileModel("a", FILE_PAGES), new FileModel("b", FILE_PAGES)];
  /** By pid. */
  alive = new Map();
  /** What has been taken from the buddy and slab allocators. */
  objects = [];
  deaths = {};
  checkedReads = 0;
  draws = 0;

  /** `check` is called now and then, to look for broken invariants. */
  constructor(seed, operations, options, check) {
    Object.assign(this, { seed, operations, options, check });
    const files = Object.fromEntries(this.files.map(({ name, bytes }) => [name, bytes]));
    this.run = new CapturedRun(
      { main: (sys) => this.main(sys) },
      { ...options, seed, files, check: false, maxSteps: 1e8 },
    );
    const { on, ram, map } = this.run.kernel;
    observe(on, {
      ending: (pid) => this.alive.delete(pid),
      kernelAllocated: (call, address, nbytes) =>
        this.objects.push({ address, order: call === "alloc_pages" ? Math.log2(nbytes / NBPG) : undefined }),
      kernelFreed: (_, address) => {
        this.objects = this.objects.filter((object) => object.address !== address);
      },
      fault: (fault) => this.judge(fault),
      diskFailed: (direction, frame) => {
        for (const [pid, self] of this.alive)
          if (direction === "read" && ram.i32(map.vmtab.at(pid) + vment.vloading) === frame)
            self.readFailed = true;
      },
    });
  }

  below(bound) {
    return randomWord(Math.imul(this.seed, 7919), ++this.draws) % bound;
  }

  pick(items) {
    return items[this.below(items.length)];
  }

  /** A process may die only of what it was doing. */
  judge({ kind, message, address, pid = this.run.kernel.ram.i32(xinu.symbols.currpid), error }) {
    if (error) return;
    const { wanted, page, readFailed, doomed } = this.alive.get(pid) ?? {};
    const deserved = {
      "disk-error": readFailed && address === wanted,
      "invalid-address": doomed || (message.includes("beyond the end") && page?.sawShortFile),
      "out-of-memory": this.options.swapPages < 100,
    };
    assert.ok(deserved[kind], `pid ${pid} died of ${kind}: ${message}`);
    this.deaths[kind] = (this.deaths[kind] ?? 0) + 1;
  }

  *main(sys) {
    while (this.operations > 0) {
      yield* sys.fork((child) => this.worker(child, new Map(), undefined));
      do yield* sys.sleepms(20);
      while (this.alive.size > 0);
    }

    Object.assign(this.run.kernel.machine.disk.errorRates, { read: 0, write: 0 });
    for (const object of this.objects) assert.equal(yield* this.free(sys, object), OK);
    yield* sys.sleepms(1000);
    assert.equal(yield* sys.sync(), OK);
    yield* sys.drop_caches();
    const { framesInUse, swapSlotsInUse, unix } = this.run.stats;
    assert.deepEqual([framesInUse, unix.slabs, swapSlotsInUse], [0, 0, 0]);
    this.check(this.run);

    // The cache is empty, so this is what has reached the disk.
    const buffer = yield* sys.getmem(4);
    for (const file of this.files) {
      const fd = yield* sys.open(file.name, xinu.O_RDWR);
      yield* sys.ftruncate(fd, FILE_PAGES * NBPG);
      for (const [page, words] of file.pages.entries())
        for (const word of words.keys())
          assert.equal(yield* this.readWord(sys, fd, buffer, file, page, word), 4);
    }
  }

  free(sys, { address, order }) {
    return order === undefined ? sys.kfree(address) : sys.free_pages(address, order);
  }

  *worker(sys, space, inherited) {
    const pid = yield* sys.getpid();
    const self = { pid, space };
    this.alive.set(pid, self);
    self.buffer = 0x00200000 + 4 * pid;
    for (const fd of inherited ?? []) yield* sys.close(fd);
    self.fds = [];
    for (const { name } of this.files) self.fds.push(yield* sys.open(name, xinu.O_RDWR));

    // biome-ignore format: a table of weights
    const steps = [
      [40, this.load], [30, this.store], [6, this.map], [2, this.unmap], [2, this.protect], [4, this.fork],
      [1, this.kill], [2, this.lock], [4, this.readFile], [3, this.writeFile], [1, this.flush], [1, this.truncate],
      [2, this.allocate], [1, this.misbehave], [1, this.pause],
    ].flatMap(([weight, step]) => Array(weight).fill(step));
    for (let left = 50 + this.below(400); left > 0 && this.operations-- > 0; left--) {
      Object.assign(self, { readFailed: false, page: undefined });
      yield* (space.size === 0 ? this.map : this.pick(steps)).call(this, sys, self);
      if (this.below(40) === 0) this.check(this.run);
    }
    for (const address of space.keys()) yield* this.load(sys, self, address);
  }

  range(most = 8) {
    const count = 1 + this.below(most);
    const start = BASE + this.below(PAGES - count + 1) * NBPG;
    return { start, length: count * NBPG, pages: Array.from({ length: count }, (_, i) => start + i * NBPG) };
  }

  /** Only the kernel's own records, which cannot be paged, may make a call fail for want of memory. */
  succeeded(result) {
    if (result === SYSERR) this.deaths.refusals = (this.deaths.refusals ?? 0) + 1;
    return result !== SYSERR;
  }

  /** Operations on a file that take more than one instant exclude each other. Loads never wait. */
  *holding(sys, self, file, operation) {
    while (file && [...this.alive.values()].includes(file.holder)) yield* sys.sleepms(1);
    if (file) file.holder = self;
    yield* operation();
    if (file) file.holder = undefined;
  }

  expect(value, allowed, where) {
    assert.ok(allowed.includes(value), `${where} holds ${value}, and should hold ${allowed.join(" or ")}`);
    this.checkedReads++;
  }

  touch(self, address) {
    const page = self.space.get(address);
    page.sawShortFile = page.file?.mayBeShort;
    Object.assign(self, { wanted: address, page });
    return page;
  }

  *load(sys, self, address = this.pick([...self.space.keys()])) {
    const [page, word] = [this.touch(self, address), this.below(WORDS.length)];
    if (page.protection === PROT_NONE) return;
    const value = yield* sys.load("u32", address + WORDS[word]);
    this.expect(value, page.words[word], `${address.toString(16)} of pid ${self.pid}`);
  }

  *store(sys, self) {
    const address = this.pick([...self.space.keys()]);
    const [word, value] = [this.below(WORDS.length), this.below(2 ** 31)];
    if (self.space.get(address).protection !== READ_WRITE) return;
    const stress = this;
    yield* this.holding(sys, self, self.space.get(address).file, function* () {
      const page = stress.touch(self, address);
      yield* sys.store("u32", address + WORDS[word], value);
      page.write(word, value);
    });
  }

  *map(sys, { space, fds }) {
    const { start, length, pages } = this.range();
    const [shared, which] = [this.below(3) === 0, this.below(5)];
    const [file, first] = [this.files[which], this.below(FILE_PAGES - pages.length + 1)];
    const flags =
      xinu.MAP_FIXED | (shared ? xinu.MAP_SHARED : xinu.MAP_PRIVATE) | (file ? 0 : xinu.MAP_ANONYMOUS);
    if (!this.succeeded(yield* sys.mmap(start, length, READ_WRITE, flags, fds[which] ?? -1, first * NBPG)))
      return;
    for (const [i, address] of pages.entries())
      space.set(
        address,
        new PageModel({ words: file?.pages[first + i] ?? zeros(), shared, file, protection: READ_WRITE }),
      );
  }

  *unmap(sys, { space }) {
    const { start, length, pages } = this.range();
    if (this.succeeded(yield* sys.munmap(start, length))) for (const address of pages) space.delete(address);
  }

  *protect(sys, { space }) {
    const { start, length, pages } = this.range(4);
    const protection = this.pick([PROT_NONE, PROT_READ, READ_WRITE, READ_WRITE]);
    const result = yield* sys.mprotect(start, length, protection);
    if (!pages.every((address) => space.has(address))) assert.equal(result, SYSERR);
    else if (this.succeeded(result)) for (const address of pages) space.get(address).protection = protection;
  }

  *lock(sys, { space }) {
    const { start, length, pages } = this.range(2);
    // Locking takes the copy of a private page of a file, at a moment that the model cannot know.
    if (pages.some((address) => space.get(address)?.file && !space.get(address).shared)) return;
    if ((yield* sys.mlock(start, length)) === SYSERR || this.below(2)) yield* sys.munlock(start, length);
    else if (this.below(4)) {
      yield* sys.sleepms(5);
      for (const address of pages)
        if (!space.get(address).file) assert.equal(yield* sys.pagestat(address, "resident"), 1);
      yield* sys.munlock(start, length);
    }
  }

  *fork(sys, { space, fds }) {
    if (this.alive.size >= MOST_PROCESSES) return;
    const copy = forked(space);
    this.succeeded(yield* sys.fork((child) => this.worker(child, copy, fds)));
  }

  /** Rescheduling is deferred, so that the pid cannot pass to another process meanwhile. */
  *kill(sys, self) {
    yield* sys.resched_cntl(xinu.DEFER_START);
    const victim = this.pick([...this.alive.keys()]);
    if (victim !== self.pid) yield* sys.kill(victim);
    yield* sys.resched_cntl(xinu.DEFER_STOP);
  }

  *misbehave(sys, self) {
    const [address] = this.range(1).pages;
    const protection = self.space.get(address)?.protection ?? PROT_NONE;
    if (protection === READ_WRITE || this.below(3)) return;
    self.doomed = true;
    yield* protection === PROT_READ ? sys.store("u8", address, 1) : sys.load("u8", address);
    assert.fail(`pid ${self.pid} survived an access to ${address.toString(16)}`);
  }

  *readWord(sys, fd, buffer, file, page, word) {
    yield* sys.lseek(fd, page * NBPG + WORDS[word], xinu.SEEK_SET);
    const count = yield* sys.read(fd, buffer, 4);
    if (count === 4)
      this.expect(yield* sys.load("u32", buffer), file.pages[page][word], `page ${page} of ${file.name}`);
    return count;
  }

  *readFile(sys, self) {
    const [which, page, word] = [this.below(2), this.below(FILE_PAGES), this.below(WORDS.length)];
    const [stress, file] = [this, this.files[which]];
    yield* this.holding(sys, self, file, function* () {
      const count = yield* stress.readWord(sys, self.fds[which], self.buffer, file, page, word);
      assert.ok(count === 4 || (count === 0 && file.mayBeShort) || (count === SYSERR && self.readFailed));
    });
  }

  *writeFile(sys, self) {
    const [which, page, word, value] = [2, FILE_PAGES, WORDS.length, 2 ** 31].map((bound) =>
      this.below(bound),
    );
    const words = this.files[which].pages[page];
    yield* this.holding(sys, self, this.files[which], function* () {
      const old = words[word];
      yield* sys.store("u32", self.buffer, value);
      yield* sys.lseek(self.fds[which], page * NBPG + WORDS[word], xinu.SEEK_SET);
      words[word] = [...old, value];
      const count = yield* sys.write(self.fds[which], self.buffer, 4);
      assert.ok(count === 4 || self.readFailed);
      words[word] = count === 4 ? [value] : old;
    });
  }

  *truncate(sys, self) {
    const [which, size] = [this.below(2), (FILE_PAGES - this.below(3)) * NBPG - this.below(2) * 1000];
    const [stress, file] = [this, this.files[which]];
    const cut = file.pages.flatMap((words, page) =>
      WORDS.flatMap((offset, word) => (page * NBPG + offset >= size ? [{ words, word }] : [])),
    );
    yield* this.holding(sys, self, file, function* () {
      file.mayBeShort = true;
      for (const { page } of stress.alive.values()) if (page?.file === file) page.sawShortFile = true;
      for (const { words, word } of cut) words[word] = [...words[word], 0];
      if ((yield* sys.ftruncate(self.fds[which], size)) === OK)
        for (const { words, word } of cut) words[word] = [0];
      if ((yield* sys.ftruncate(self.fds[which], FILE_PAGES * NBPG)) === OK) file.mayBeShort = false;
    });
  }

  *flush(sys, { fds }) {
    const { start, length } = this.range();
    yield* this.pick([
      () => sys.fsync(this.pick(fds)),
      () => sys.msync(start, length),
      sys.sync,
      sys.drop_caches,
    ])();
  }

  /** A process killed between a call and the bookkeeping would leak, so the list is kept by the kernel's events. */
  *allocate(sys, self) {
    if (this.objects.length >= 2) return yield* this.free(sys, this.pick(this.objects));
    // One at a time, or those who wait together could take every frame, and a process would rightly be killed.
    if ([...this.alive.values()].some(({ allocating }) => allocating)) return;
    self.allocating = true;
    yield* this.below(2) ? sys.kmalloc(1 + this.below(500)) : sys.alloc_pages(this.below(3), this.below(2));
    self.allocating = false;
  }

  *pause(sys) {
    yield* sys.sleepms(this.below(5));
  }
}
