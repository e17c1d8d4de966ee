import { ESP } from "../machine/cpu/registers.ts";
import type { Pc } from "../machine/pc/pc.ts";
import { bytesOf } from "./assemble.ts";
import { addressIn, MAPPED, newPc, orStopped, PORTS, RAM_BYTES } from "./pc.ts";
import type { Random } from "./random.ts";

const [GDT, IDT, DIRECTORY, TABLE, DATA, STACK] = [0x1000, 0x2000, 0x3000, 0x4000, 0x5000, 0x80000];
const CODE = 0x100000;
const HANDLERS = 0x101000;
const PCI_BIOS = 0xf0020;
const SEGMENTS = 16;
const VECTORS = 64;
const MOST_STEPS = 20_000;

/** Random bytes as a kernel, with damaged tables. Its handlers lead back into the code, so that it runs long enough for regions. */
export async function systemCode(random: Random): Promise<string> {
  const pc = newPc(random);
  const { machine, ram, clock } = pc;
  const places = writeCode(random, pc);
  writeTables(random, pc, places);
  machine.cpu.eip = CODE;
  machine.cpu.registers[ESP] = STACK;
  machine.cpu.regionThreshold = random.pick([1, 2, 50]);
  for (let at = DATA; at < DATA + 256; at += 4) ram.setU32(at, random.pick([random.edge(), 8, 16, CODE]));
  return orStopped(() => {
    if (random.oneIn(3)) pc.system.writeControl(0, random.pick([0x80000001, 0x80010001]));
    for (let rests = 0; pc.run(MOST_STEPS); clock.skip(1e7)) if (++rests > 50) return "idle";
    return "ran";
  });
}

/** Returns the address of each piece of the code. */
function writeCode(random: Random, { ram }: Pc): number[] {
  const byte = (): number => random.below(256);
  const selector = (): number => 8 * random.below(SEGMENTS + 1) + (random.oneIn(8) ? random.below(8) : 0);
  const near = (): number => CODE + random.below(64);
  const value = (): number =>
    random.pick([
      random.edge(),
      selector(),
      near(),
      addressIn(random, PORTS),
      addressIn(random, MAPPED),
      random.pick([GDT, IDT, DIRECTORY, TABLE, DATA, DATA, RAM_BYTES - 4]) +
        random.pick([0, random.below(128)]),
    ]);
  const set = (register: number, to = value()): number[] => [0xb8 + register, ...bytesOf(to)];
  const push = (word: number): number[] => [0x68, ...bytesOf(word)];
  const modrm = (): number =>
    random.pick([0, 0xc0]) | (random.below(8) << 3) | random.pick([0, 1, 2, 3, 6, 7]);
  const prefix = (): number[] => random.pick([[], [], [0x66], [0xf3], [0x26], [0x2e], [0x36], [0x64]]);
  const pieces: (() => number[])[] = [
    (): number[] => [byte()],
    (): number[] => [...prefix(), byte(), modrm()],
    (): number[] => [
      ...prefix(),
      0x0f,
      random.pick([0, 1, 0x20, 0x22, 0x31, 0xa0 + random.below(22), byte()]),
      modrm(),
    ],
    (): number[] => [...prefix(), random.pick([0x89, 0x8b, 0x8c, 0xc4, 0xc5, 0xff, 0xdd]), modrm()],
    (): number[] => set(random.below(8)),
    (): number[] => [...set(0, selector()), 0x8e, 0xc0 | (random.pick([0, 2, 3, 4, 5]) << 3)], // a segment load
    (): number[] => [
      ...set(2, addressIn(random, PORTS)),
      ...prefix(),
      random.pick([0x6c, 0xec]) + random.below(4),
    ],
    (): number[] => [...prefix(), 0xa4 + random.below(12)], // strings
    (): number[] => [random.pick([0x9a, 0xea]), ...bytesOf(near()), selector(), 0], // a far call or jump
    (): number[] => [...push(random.edge()), ...push(selector()), ...push(near()), random.pick([0xcb, 0xcf])],
    (): number[] => [...push(random.edge()), 0x9d], // popf
    (): number[] =>
      random.pick([[0xcd, random.below(VECTORS + 4)], [0xfb], [0xfa], [0xf4], [0xce], [0xeb, 0xfe]]),
    (): number[] => [...set(0, 0xb100 + random.below(16)), 0x9a, ...bytesOf(PCI_BIOS), 8, 0],
  ];
  const favourites = random.oneIn(8)
    ? pieces.slice(0, 1)
    : [...pieces, ...Array(10).fill(random.pick(pieces))];
  const bytes = [0, 1, 2, 3, 6, 7].flatMap((register) => set(register));
  const places: number[] = [];
  for (let left = 1 + random.below(random.pick([4, 30])); left > 0; left--) {
    places.push(CODE + bytes.length);
    bytes.push(...random.pick(favourites)());
  }
  bytes.push(...Array(6).fill(0x90)); // nop, for the last instruction to take its operands from
  ram.write(CODE, Uint8Array.from([...bytes, 0xe9, ...bytesOf(-bytes.length - 5)]));
  return places;
}

function writeTables(random: Random, { ram, system, machine }: Pc, places: readonly number[]): void {
  const setPair = (address: number, low: number, high: number): void => {
    ram.setU32(address, low);
    ram.setU32(address + 4, high);
  };
  for (let index = 1; index < SEGMENTS; index++) {
    const flat = index % 2 ? 0xcf9a00 : 0xcf9200;
    const limited = random.pick([0xffff, 0xffff, 0x100, 0x1ff, random.edge()]);
    const flaw = random.pick([0, 0xf0000, 1 << random.below(32), random.word()]);
    setPair(GDT + 8 * index, index < 3 ? 0xffff : limited, index < 3 ? flat : flat ^ flaw);
  }
  for (let vector = 0; vector < VECTORS; vector++) {
    const handler = HANDLERS + 16 * vector;
    const restart = [0xbc, ...bytesOf(STACK), 0xe9, ...bytesOf(random.pick(places) - handler - 10)];
    ram.write(handler, Uint8Array.from(vector >= 32 && random.oneIn(2) ? [0xcf] : restart));
    setPair(
      IDT + 8 * vector,
      (8 << 16) | (handler & 0xffff),
      (handler & ~0xffff) | random.pick([0x8e00, 0x8f00]),
    );
  }
  ram.setU32(DIRECTORY, TABLE | 3);
  for (let page = 0; page < 1024; page++) ram.setU32(TABLE + 4 * page, (page << 12) | 3);
  for (let left = random.pick([0, 2, 40]); left > 0; left--) {
    const address = random.pick([GDT, IDT, DIRECTORY, TABLE]) + 4 * random.below(random.pick([8, 32, 260]));
    ram.setU32(
      address,
      random.pick([ram.u32(address) ^ (1 << random.below(32)), addressIn(random, MAPPED) | 3]),
    );
  }
  const wild = (sound: number): number => (random.oneIn(30) ? random.edge() | 0 : sound);
  Object.assign(system.segments.gdt, { base: wild(GDT), limit: wild(8 * SEGMENTS - 1) & 0xffff });
  Object.assign(system.gates.idt, { base: wild(IDT), limit: wild(8 * VECTORS - 1) & 0xffff });
  machine.mmu.loadCr3(wild(DIRECTORY) >>> 0);
}
