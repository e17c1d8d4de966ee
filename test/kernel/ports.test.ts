import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { boot, layouts, run, SYSERR, symbols } from "xinu-mem";
import { folderWith, ROOT, runC, xinuMem } from "../support/command.ts";

function inspected(xinu, ...flags) {
  const folder = folderWith();
  writeFileSync(join(folder, "run.core"), xinu.dump());
  return xinuMem(folder, ["inspect", "run.core", ...flags]).stdout;
}

function portWith(...messages) {
  const xinu = boot();
  xinu.ptinit(4);
  const port = xinu.ptcreate(3);
  for (const message of messages) xinu.ptsend(port, message);
  return { xinu, port };
}

test("a TypeScript function disposes of the messages, and nodes are used again", () => {
  const { xinu, port } = portWith(5, 6, 7);
  const disposed = [];
  xinu.ptreset(port, function* (sys, message) {
    disposed.push([message, yield* sys.ptcount(port)]);
  });
  expect(disposed).toEqual([5, 6, 7].map((message) => [message, SYSERR]));
  for (const message of [1, 2, 3]) xinu.ptsend(port, message);
  expect([xinu.ptrecv(port), xinu.ptcount(port)]).toEqual([1, 2]);
});

test("running out of nodes is a panic", () => {
  const { outcome, findings } = run(function* (sys) {
    yield* sys.ptinit(1);
    const port = yield* sys.ptcreate(2);
    yield* sys.ptsend(port, 1);
    yield* sys.ptsend(port, 2);
  });
  expect(outcome).toBe("panic");
  expect(findings[0].message).toContain("more messages than ptinit made nodes for");
});

test("a deadlock names the ports", async () => {
  const { findings } = await runC(`
    process reader(void) { return ptrecv(1); }
    process main(void) {
      ptinit(4); ptcreate(0); ptcreate(1);
      resume(create(reader, 4096, 30, "reader", 0));
      return ptsend(0, 1);
    }`);
  expect(findings[0].message).toContain("waits for room in the full port 0");
  expect(findings[0].related[0].message).toContain("waits for a message from the empty port 1");
});

test("a pointer keeps its identity through a port", async () => {
  const { findings } = await runC(`process main(void) {
      char *first = getmem(8), *again;
      ptinit(4);
      ptsend(ptcreate(1), (umsg32)first);
      freemem(first, 8);
      again = getmem(8);
      *(char *)ptrecv(0) = 1;
      return freemem(again, 8);
    }`);
  expect(findings.map(({ kind, line }) => [kind, line])).toEqual([["use-after-free", 7]]);
});

test("inspect shows a port's messages", () => {
  const { xinu } = portWith(5, 6);
  const { ports, problems } = JSON.parse(inspected(xinu, "--json"));
  expect(ports).toMatchObject([{ id: 0, capacity: 3, messages: [5, 6], senders: [], receivers: [] }]);
  expect(problems).toEqual([]);
  expect(inspected(xinu, "--ports")).toMatch(/2 of 3 +0x00000005 0x00000006/);
});

test("a broken list is a problem in a dump, and stops ptrecv", () => {
  const { xinu, port } = portWith(5);
  xinu.ram.setU32(symbols.porttab + layouts.ptentry.pthead, 0x1234);
  expect(JSON.parse(inspected(xinu, "--json")).problems).toMatchObject([{ kind: "port-list" }]);
  expect(() => xinu.ptrecv(port)).toThrow(/not one of ptinit's nodes/);
});

test("--strace shows ptreset around the calls of its disposal function", () => {
  const { stderr } = xinuMem(join(ROOT, "test/programs/stock"), ["run", "port-reset.c", "--strace"]);
  expect(stderr).toMatch(
    /ptreset\(0, drop\) \.\.\.\n.*kprintf.*\n.*freemem[\s\S]*\.\.\. .*ptreset\(0, drop\) = 1/,
  );
});
