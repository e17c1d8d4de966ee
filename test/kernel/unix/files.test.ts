import { expect, test } from "vitest";
import * as api from "xinu-mem";
import { READ_WRITE, range, unix } from "./machine.ts";

const { DEV_FILES, DEV_SWAP, MAP_PRIVATE, MAP_SHARED, NBPG, O_RDONLY, O_RDWR, OK, SEEK_SET, SYSERR } = api;
const pagesOf = (count) => Buffer.concat(range(count).map((page) => Buffer.alloc(NBPG, page + 1)));

function withText(options) {
  const xinu = unix(options);
  const buffer = xinu.getmem(64);
  return Object.assign(xinu, {
    put(fd, text) {
      xinu.storeString(buffer, text);
      return xinu.write(fd, buffer, text.length);
    },
    get(fd, position, count) {
      xinu.lseek(fd, position, SEEK_SET);
      return Buffer.from(xinu.ram.bytes.slice(buffer, buffer + xinu.read(fd, buffer, count))).toString();
    },
  });
}

test("read, write and a shared mapping use one cached page, which is read once", () => {
  const xinu = withText({ files: { f: "hello, world" } });
  const fd = xinu.open("f", O_RDWR);
  const [page] = xinu.map(1, MAP_SHARED, fd);
  xinu.put(fd, "HELLO");
  expect(xinu.loadString(page)).toBe("HELLO, world");
  xinu.store("u8", page + 7, 87);
  expect(xinu.get(fd, 0, 64)).toBe("HELLO, World");
  expect(xinu.stats.unix).toMatchObject({ fileReads: 1, fileWrites: 0, filePages: 1 });

  expect([
    xinu.msync(page, NBPG),
    xinu.pagestat(page, "dirty"),
    xinu.munmap(page, 1),
    xinu.drop_caches(),
  ]).toEqual([OK, 0, OK, OK]);
  expect(xinu.get(fd, 0, 64)).toBe("HELLO, World");
  expect(xinu.stats.unix).toMatchObject({ fileReads: 2, fileWrites: 1 });
});

test("a private mapping follows the file until it writes, and never changes it", () => {
  const xinu = withText({ files: { f: "abc" } });
  const [page] = xinu.map(1, MAP_PRIVATE, xinu.open("f", O_RDONLY));
  const fd = xinu.open("f", O_RDWR);
  xinu.load("u8", page);
  xinu.put(fd, "A");
  xinu.store("u8", page + 1, 66);
  xinu.put(fd, "-C");
  expect([xinu.loadString(page), xinu.get(fd, 0, 9)]).toEqual(["ABc", "A-C"]);
});

test("clean pages of a file are dropped, dirty ones go to the file, and only copies go to swap", () => {
  const xinu = unix({ frames: 8, files: { f: pagesOf(20) } });
  const fd = xinu.open("f", O_RDWR);
  const [shared, own] = [xinu.map(20, MAP_SHARED, fd), xinu.map(20, MAP_PRIVATE, fd)];
  const sweep = () => own.slice(2).map((page) => xinu.load("u8", page));
  expect(xinu.during(sweep)).toMatchObject({ fileReads: 18, fileWrites: 0, swapWrites: 0 });
  xinu.stamp([shared[0], own[1]], 9);
  expect(xinu.during(() => range(3).map(sweep))).toMatchObject({ fileWrites: 1, swapWrites: 1 });

  const described = (page) =>
    ["resident", "type", "device", "block"].map((figure) => xinu.pagestat(page, figure));
  expect([shared[0], shared[1], own[1], xinu.map(1)[0]].map(described)).toEqual([
    [0, api.PAGE_FILE, DEV_FILES, 0],
    [0, api.PAGE_FILE, DEV_FILES, 1],
    [0, api.PAGE_SWAP, DEV_SWAP, 0],
    [0, api.PAGE_ZERO, -1, -1],
  ]);
  expect([xinu.salts([shared[0], own[1]]), xinu.load("u8", shared[1])]).toEqual([[9, 9], 2]);
});

test("holes, and bytes that were cut off, read as zeros", () => {
  const xinu = withText();
  const fd = xinu.open("new", O_RDWR | api.O_CREAT);
  xinu.lseek(fd, NBPG - 2, SEEK_SET);
  xinu.put(fd, "abcd");
  xinu.fsync(fd);
  expect([xinu.get(fd, NBPG - 3, 9), xinu.get(fd, NBPG + 2, 9)]).toEqual(["\0abcd", ""]);
  xinu.ftruncate(fd, NBPG - 1);
  xinu.ftruncate(fd, NBPG + 2);
  expect(xinu.get(fd, NBPG - 3, 9)).toBe("\0a\0\0\0");
  xinu.put(xinu.open("new", api.O_WRONLY | api.O_APPEND), "z");
  expect(xinu.lseek(fd, -1, api.SEEK_END)).toBe(NBPG + 2);
  xinu.open("new", O_RDWR | api.O_TRUNC);
  expect([xinu.lseek(fd, 0, api.SEEK_END), xinu.stats.unix.fileReads]).toEqual([0, 0]);
});

test("a mapped page beyond the end of the file kills the process that touches it", () => {
  const xinu = unix({ files: { f: pagesOf(2) } });
  const fd = xinu.open("f", O_RDWR);
  const pages = xinu.map(2, MAP_SHARED, fd);
  xinu.child(function* (sys) {
    yield* sys.load("u8", pages[1]);
    yield* sys.ftruncate(fd, NBPG);
    yield* sys.load("u8", pages[1]);
  });
  expect(xinu.findings).toMatchObject([
    { pid: 3, message: expect.stringContaining("beyond the end of its file") },
  ]);
});

test("a child shares the position of an open file, and closes only its own descriptor", () => {
  const xinu = unix({ files: { f: "0123456789" } });
  const fd = xinu.open("f", O_RDONLY);
  xinu.child(function* (sys) {
    yield* sys.lseek(fd, 4, SEEK_SET);
    yield* sys.close(fd);
  });
  expect(xinu.lseek(fd, 0, api.SEEK_CUR)).toBe(4);
});

test("a file gives no more than it was opened for", () => {
  const xinu = withText({ files: { f: "x" } });
  const [reader, writer] = [xinu.open("f", O_RDONLY), xinu.open("f", api.O_WRONLY)];
  const [page] = xinu.map(1, MAP_SHARED, reader, api.PROT_READ);
  const results = [
    xinu.put(reader, "y"),
    xinu.ftruncate(reader, 0),
    xinu.mprotect(page, NBPG, READ_WRITE),
    xinu.mmap(0, 1, READ_WRITE, MAP_SHARED, reader, 0),
    xinu.mmap(0, 1, api.PROT_READ, MAP_SHARED, writer, 0),
    xinu.mmap(0, 1, api.PROT_READ, MAP_SHARED, reader, 100),
    xinu.read(writer, page, 1),
    xinu.lseek(reader, -1, SEEK_SET),
    xinu.ftruncate(writer, 2 ** 26 + 1),
    xinu.open("missing", O_RDWR),
    xinu.open("", api.O_CREAT),
    xinu.close(9),
  ];
  expect(results).toEqual(results.map(() => SYSERR));
});

/** Runs a child for each body at once. Each has a page of the getmem heap, full of its number from 1 on. */
function together(xinu, ...bodies) {
  const buffers = bodies.map(() => xinu.getmem(NBPG));
  for (const [index, buffer] of buffers.entries()) xinu.ram.fill(buffer, NBPG, index + 1);
  const children = bodies.map((body, index) => xinu.fork(body, buffers[index]));
  for (const child of children) xinu.waitpid(child);
  return buffers;
}

test.each([
  ["share a position", O_RDWR, "\x01\x01\x02\x02"],
  ["append", O_RDWR | api.O_APPEND, "abc\x01\x01\x02\x02"],
])("writers that %s do not overwrite each other while they wait for the disk", (_, flags, text) => {
  const xinu = withText({ files: { f: "abc" } });
  const fd = xinu.open("f", flags);
  function* writer(sys, buffer) {
    yield* sys.write(fd, buffer, 2);
  }
  together(xinu, writer, writer);
  expect(xinu.get(fd, 0, 64)).toBe(text);
});

test("readers that share a position get different bytes, though both wait for the disk", () => {
  const xinu = unix({ files: { f: "ab" } });
  const fd = xinu.open("f", O_RDONLY);
  function* reader(sys, buffer) {
    yield* sys.read(fd, buffer, 1);
  }
  expect(together(xinu, reader, reader).map((buffer) => xinu.load("u8", buffer))).toEqual([97, 98]);
});

test.each([
  [[9, 5], "abc\0\0\x02\0\0\0\x01"],
  [[5, 9], "abc\0\0\x01\0\0\0\x02"],
])(
  "of writes at %j, beyond the end, neither cuts off what the other added while it waited",
  (places, text) => {
    const xinu = withText({ files: { f: "abc" } });
    const writerAt = (position) =>
      function* (sys, buffer) {
        const fd = yield* sys.open("f", O_RDWR);
        yield* sys.lseek(fd, position, SEEK_SET);
        yield* sys.write(fd, buffer, 1);
      };
    together(xinu, ...places.map(writerAt));
    expect(xinu.get(xinu.open("f", O_RDONLY), 0, 64)).toBe(text);
  },
);

test("a read or a write that the disk fails moves neither the position nor the end", () => {
  const xinu = withText({ files: { f: "abc" }, readErrors: 1 });
  const [fd, log] = [xinu.open("f", O_RDWR), xinu.open("f", O_RDWR | api.O_APPEND)];
  const results = [xinu.read(fd, xinu.getmem(8), 2), xinu.put(fd, "x"), xinu.put(log, "y")];
  expect(results).toEqual([SYSERR, SYSERR, SYSERR]);
  const positions = [fd, log].map((each) => xinu.lseek(each, 0, api.SEEK_CUR));
  expect([positions, xinu.lseek(fd, 0, api.SEEK_END)]).toEqual([[0, 0], 3]);
});
