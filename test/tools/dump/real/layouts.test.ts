import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { ElfFile } from "../../../../tools/binary/elf/elf-file.ts";
import { installed } from "../../../support/installed.ts";
import { kernel, scratch, shapeOf, USUAL } from "./guests.ts";

const { open, save, directory } = scratch();
const MOVED = { prstate: 4, prprio: 6, prstkptr: 12, prstkbase: 16, prstklen: 20, prname: 32, prsem: 48 };
const REVERSED = { prname: 0, prsem: 16, prstklen: 20, prstkbase: 24, prstkptr: 28, prprio: 32, prstate: 34 };

describe.each([true, false])("without debug information (sizes: %s)", (sized) => {
  it.each([
    { NPROC: 8 },
    { NPROC: 250, NSEM: 7 },
    { bpentry: 12 },
    { bpentry: 12, pools: 1 },
    { bpentry: 12, pools: 0 },
    { spareRows: 20 },
  ])("is sure of %j", async (changes) => {
    const { ram, listing } = kernel(changes);
    const dump = await open(ram, listing(sized));
    const { pools: _, spareRows: __, ...expected } = changes;
    expect(shapeOf(dump)).toMatchObject({
      NPROC: 20,
      NSEM: 30,
      NBPOOLS: 20,
      bpentry: 8,
      fields: USUAL,
      ...expected,
    });
    expect(dump.assumptions).toEqual([]);
  });

  it.each([
    { procent: 60 },
    { procent: 112, NPROC: 10 },
    { procent: 48 },
    { procent: 72, fields: MOVED },
    { sentry: 16 },
  ])("finds %j, and says so", async (changes) => {
    const { ram, listing } = kernel(changes);
    const dump = await open(ram, listing(sized));
    expect(shapeOf(dump)).toMatchObject({ NPROC: 20, NSEM: 30, fields: USUAL, ...changes });
    expect(dump.assumptions).toEqual([expect.stringContaining("--layout")]);
  });

  it("refuses fields in another order, until --layout places them", async () => {
    const { ram, listing } = kernel({ procent: 64, fields: REVERSED });
    await expect(open(ram, listing(sized))).rejects.toThrow("--layout procent.");
    const flags = Object.entries(REVERSED).map(([name, offset]) => `procent.${name}=${offset}`);
    expect(shapeOf(await open(ram, listing(sized), ...flags)).fields).toEqual(REVERSED);
  });

  it("refuses the symbols of another build", async () => {
    await expect(open(kernel().ram, kernel({ NPROC: 24 }).listing(sized))).rejects.toThrow(
      "guest.symbols is not of the build",
    );
  });

  it.each([
    ["proctab", 56],
    ["proctab", 20 * 56],
    ["semtab", 300],
    ["queuetab", 84 * 8],
    ["currpid", 4],
    ["buftab", 16],
    ["maxheap", 4],
  ])("opens a dump whose %s has %d bytes overwritten, and says so", async (name, length) => {
    const { ram, at, listing } = kernel();
    const dump = await open(ram.fill("A", at[name], at[name] + length), listing(sized));
    expect(shapeOf(dump)).toMatchObject({
      NPROC: 20,
      NSEM: 30,
      procent: 56,
      sentry: 12,
      bpentry: 8,
      fields: USUAL,
    });
    expect(dump.assumptions.join()).toMatch(new RegExp(`${name}.* is taken for damage`));
  });
});

it("tells 30 short pool entries from 20 long ones", async () => {
  const { ram, listing } = kernel({ NBPOOLS: 30 });
  expect(shapeOf(await open(ram, listing()))).toMatchObject({ NBPOOLS: 30, bpentry: 8 });
});

it("keeps names whole when PNMLEN has grown", async () => {
  const { ram, listing } = kernel({
    procent: 72,
    fields: { ...USUAL, prsem: 48 },
    name: "a name of over sixteen",
  });
  expect((await open(ram, listing())).layout.structs.procent.fields.prname).toEqual({ offset: 16, size: 32 });
});

it("asks for the size of a changed qentry", async () => {
  const { ram, listing } = kernel({ qentry: 12 });
  await expect(open(ram, listing())).rejects.toThrow("--layout qentry=12");
  expect((await open(ram, listing(), "qentry=12")).assumptions).toEqual([]);
});

it.each([
  ["NPROC", "NAME=NUMBER"],
  ["NPROC=-1", "NAME=NUMBER"],
  ["NPROC=0", "from 1 to"],
  ["nproc=5", "not one of NPROC"],
  ["procent.name=4", "procent.prname"],
  ["NPROC=9", "do not make 9 entries"],
  ["procent.prname=50", "no place for prname"],
  ["sentry=16", "no room"],
  ["bpentry=12", "160 bytes"],
])("refuses --layout %s", async (flag, cause) => {
  const { ram, listing } = kernel();
  await expect(open(ram, listing(), flag)).rejects.toThrow(cause);
});

describe("listings", () => {
  const { ram, at, listing } = kernel();
  const rewrite = (form) =>
    listing().replace(/^(\w{8}) (?:(\w{8}) )?(\w) (\w+)$/gm, (_, address, size, type, name) =>
      form(address, size ?? "", type, name),
    );
  const decimal = (digits) => digits && String(Number.parseInt(digits, 16)).padStart(8, "0");
  it.each([
    ["reversed", listing().split("\n").reverse().join("\n")],
    [
      "with a prompt and undefined symbols",
      `$ nm -S xinu.elf\n\nxinu.elf:\n         U lost\n         w weak\n${listing()}`,
    ],
    ["in wide columns", listing().replace(/\b[\da-f]{8}\b/g, "00000000$&")],
    ["-P", rewrite((address, size, type, name) => `${name} ${type} ${address.slice(2)} ${size.slice(4)}`)],
    ["-t d", rewrite((address, size, type, name) => `${decimal(address)} ${decimal(size)} ${type} ${name}`)],
    [
      "-f sysv",
      rewrite((address, size, type, name) => `${name}   |${address}|  ${type}  |  OBJECT|${size}|  |.bss`),
    ],
    ["-A -l", rewrite((...parts) => `C:\\os\\xinu.elf:${parts.join(" ")}\t/src/a.c:7`)],
    ["from PowerShell", Buffer.from(`\uFEFF${listing().replaceAll("\n", "\r\n")}`, "utf16le")],
  ])("reads one %s", async (_, text) => {
    const dump = await open(ram, text);
    expect(dump.layout.variables.proctab).toEqual({ address: at.proctab, size: 20 * 56 });
    expect([dump.symbols.length, dump.assumptions]).toEqual([20, []]);
  });

  it.each([
    ["it is empty", ""],
    ["neither an ELF file nor", "hello\n"],
    ["lacks semtab", listing().replace("semtab", "other")],
    ["at both", listing() + kernel({ NPROC: 9 }).listing()],
  ])("refuses one: %s", async (cause, text) => {
    await expect(open(ram, text)).rejects.toThrow(new RegExp(`guest.symbols: .*${cause}`));
  });
});

describe.skipIf(!installed("gcc") || !installed("ld"))("an ELF file", () => {
  function build(debug) {
    save(
      "tables.c",
      `extern char end;
       typedef const volatile short small;
       struct procent { char prname[16]; int prsem, prstklen; char *prstkbase, *prstkptr; small prprio, prstate; int extra[2][3]; } proctab[20];
       struct sentry { char sstate; int scount; small squeue; } semtab[30];
       struct qentry { int qkey; small qnext, qprev; } queuetab[84];
       struct bpentry { void *bpnext; int bpsem, bpsize; } buftab[20];
       struct memblk { struct memblk *mnext; unsigned mlength; } memlist;
       int nbpools, currpid, prcount, minheap, maxheap; short sleepq, readylist;
       int start(void) { return (int)&end; }`,
    );
    execFileSync("gcc", ["-m32", "-fno-pic", debug, "-c", "tables.c"], { cwd: directory });
    execFileSync("ld", ["-m", "elf_i386", "-Ttext=0x100000", "-e", "start", "tables.o"], { cwd: directory });
    const bytes = readFileSync(`${directory}/a.out`);
    const elf = new ElfFile(bytes);
    const addressOf = (name) => elf.symbol(name).address;
    return { bytes, ram: kernel({ procent: 60, bpentry: 12, fields: REVERSED, addressOf }).ram };
  }

  it.each(["-gdwarf-2", "-gdwarf-4", "-gdwarf-5"])("gives the layout with %s", async (debug) => {
    const { bytes, ram } = build(debug);
    const dump = await open(ram, bytes);
    expect(shapeOf(dump)).toMatchObject({ NPROC: 20, procent: 60, bpentry: 12, fields: REVERSED });
    expect(dump.layout.structs.procent.fields.extra).toEqual({ offset: 36, size: 24 });
    expect(dump.assumptions).toEqual([]);
  });

  it("is refused if its code is not what ran", async () => {
    const { bytes, ram } = build("-g");
    await expect(open(ram.fill(0x90, 0x100000, 0x100100), bytes)).rejects.toThrow("much of the code differs");
  });
});
