// Steps are held to QEMU's recordings. Here regions, budgets and observers are held to steps.
import { createHash } from "node:crypto";
import { expect, test } from "vitest";
import { decode } from "../../../machine/cpu/decode.ts";
import { Exit } from "../../../machine/cpu/exit.ts";
import { ESP } from "../../../machine/cpu/registers.ts";
import { EVERYONE } from "../../../machine/shadow/bounds.ts";
import { PLAIN, pointerTo, unsetFrom } from "../../../machine/shadow/rules.ts";
import { Shadow } from "../../../machine/shadow/shadow.ts";
import { boot, CODE, DATA, fromHex, seeded, TABLE, WRITABLE } from "./bare-machine.ts";

const STEPS = 1500;
const COPY = 0x380000;
/** Common in compiled code: frames, stack slots, flags and their users. `r` is a random byte. */
const IDIOMS =
  `55 89e5 5d c9 50 53 58 5b 83ec0c 83c40c 8b45fc 8945f8 0145fc ff45f8 837dfc05 8b442404 890424 8845fb
  8a45fd d365f8 8d65f4 ff75fc 8b03 8903 0106 668907 83c304 39c8 38d8 85c0 01c8 00e0 11d0 19c0 40 49 0fafc1 d1f8 6639c2
  7r02 0f9rc0 0f4rc1 e800000000 e802000000eb01c3 a5 9c
  8d5df8 8d7c24fc 8803 f3aa 0f4rec 87e5 e802000000eb085589e58b4508c9c3 e802000000eb04ff0424c340`.split(/\s+/);

/** A loop of idioms and of random bytes that decode. */
function randomLoop(random) {
  const bytes = [];
  for (let count = 5 + random(40); count > 0; count--) {
    if (random(8)) {
      const idiom = IDIOMS[random(IDIOMS.length)].replace("r", random(16).toString(16));
      bytes.push(...fromHex(idiom), ...(idiom[0] === "7" ? [0x40, 0x42] : []));
    } else {
      const noise = Uint8Array.from({ length: 16 }, () => random(256));
      const decoded = decode(noise, 0);
      if ("opcode" in decoded) bytes.push(...noise.subarray(0, decoded.length));
    }
  }
  const back = Buffer.from([0xe9, 0, 0, 0, 0]);
  back.writeInt32LE(-bytes.length - back.length, 1);
  return Uint8Array.of(...bytes, ...back);
}

/** Gives a machine shadows, some of them pointers and some unset. Returns what sums them up. */
function addShadows({ cpu, mmu, ram }, random, log) {
  const shadow = new Shadow(ram, mmu, () => ({
    hintFor: () => undefined,
    isSafe: (page) => page >= DATA + 0x4000,
    access: (...what) => log([...what, cpu.eip].join()),
    // Only a step tells of an unset address before the access, which may fault.
    decides: (_, what) => what === "branch" && log(`branch ${cpu.eip}`),
  }));
  [ram.shadow, mmu.shadow] = [shadow.memory, shadow];
  mmu.shortcuts.forgetAll();
  shadow.bounds.grant(2, DATA + 0x3ff0, DATA + 0x4010, EVERYONE);
  shadow.bounds.grant(3, DATA, DATA + 0x8000, EVERYONE);
  const choices = [PLAIN, PLAIN, PLAIN, pointerTo(2), pointerTo(3), unsetFrom(4), unsetFrom(5, 0b1100)];
  for (let i = 0; i < 8; i++) if (i !== ESP) cpu.shadows[i] = choices[random(choices.length)];
  for (let at = DATA + 0x3f80; at < DATA + 0x4080; at += 4)
    shadow.memory.store(at, 4, choices[random(choices.length)]);
  // A page is copied with its shadows only if it is known to have some.
  return () => {
    for (let page = 0; page < 0x10000; page += 4096) ram.copyFrame(COPY + page, DATA + page);
    const copied = shadow.memory.words.slice(COPY / 4, (COPY + 0x10000) / 4);
    return createHash("md5").update(cpu.shadows.slice(0, 8)).update(copied).digest("hex");
  };
}

function history(seed, code, options) {
  const { regionThreshold, slice = () => STEPS, watcher, hasShadows, lacksWebAssembly } = options;
  const random = seeded(seed);
  const { cpu, mmu, ram, map } = boot("", { regionThreshold, tlbEntries: seed % 3 ? 64 : 4 });
  if (lacksWebAssembly) ram.arena.memory = undefined;
  const origin = CODE + (seed % 4 ? 0 : 4060);
  const accesses = [];
  const reset = () => {
    for (let i = 0; i < 8; i++) cpu.registers[i] = DATA + 0x4000 + 4 * random(16) - 32;
    cpu.eip = origin;
  };
  // The page above the registers is at times far from the page below them, and at times the very same frame.
  if (seed % 2) map(DATA + 0x4000, (DATA + (seed % 5 ? 0x6000 : 0x3000)) | WRITABLE);
  ram.write(origin, code);
  reset();
  if (watcher) {
    mmu.addWatcher({
      ...watcher,
      watches: () => true,
      access: (...what) => accesses.push([...what, cpu.eip].join()),
    });
    cpu.stackFloor = DATA + 0x4000;
    cpu.watchStack(() => accesses.push(`${cpu.eip} ${cpu.registers[4]} ${cpu.registers[5]}`));
  }
  const sumShadows = hasShadows && addShadows({ cpu, mmu, ram }, seeded(seed), (line) => accesses.push(line));
  const events = [];
  for (let done = 0; done < STEPS && events.length < 100; ) {
    const budget = Math.min(slice(), STEPS - done);
    const exit = cpu.run(budget);
    done += cpu.executed;
    if (exit === Exit.Budget && cpu.executed !== budget) throw new Error(`seed ${seed}: inexact budget`);
    if (exit !== Exit.Budget || done === STEPS)
      events.push([done, cpu.eip, cpu.eflags, mmu.cr2, ...cpu.registers].join());
    if (exit !== Exit.Budget) reset();
  }
  const memory = createHash("md5")
    .update(ram.read(TABLE, 4096))
    .update(ram.read(DATA, 0x10000))
    .digest("hex");
  return {
    run: { events, memory, hits: mmu.tlb.hits, misses: mmu.tlb.misses },
    accesses: accesses.join(" "),
    shadows: sumShadows?.(),
  };
}

test("regions, budgets and observers change nothing", () => {
  for (let seed = 0; seed < Number(process.env.SEEDS ?? 80); seed++) {
    const random = seeded(seed);
    const code = randomLoop(random);
    const watcher = { ignoresStack: random(2) === 0 };
    const steps = history(seed, code, { regionThreshold: Infinity, watcher });
    expect(history(seed, code, { regionThreshold: 3 + (seed % 8) }).run, `seed ${seed}`).toEqual(steps.run);
    const slice = () => 1 + random(90);
    expect(history(seed, code, { regionThreshold: 2, slice, watcher }), `seed ${seed}`).toEqual(steps);
  }
});

test("shadows change nothing, and regions carry and check them as steps do", () => {
  let reports = 0;
  for (let seed = 0; seed < Number(process.env.SEEDS ?? 60); seed++) {
    const code = randomLoop(seeded(seed));
    const steps = history(seed, code, { regionThreshold: Infinity, hasShadows: true });
    expect(steps.run, `seed ${seed}`).toEqual(history(seed, code, { regionThreshold: Infinity }).run);
    for (const lacksWebAssembly of [false, true]) {
      const options = { regionThreshold: 2 + (seed % 8), hasShadows: true, lacksWebAssembly };
      expect(history(seed, code, options), `seed ${seed}`).toEqual(steps);
    }
    if (steps.accesses) reports++;
  }
  expect(reports).toBeGreaterThan(30);
});

test("random bytes always end in an exit", () => {
  const random = seeded(1);
  const { cpu, mmu, ram } = boot("", { regionThreshold: 1 });
  const exits = new Set();
  ram.write(
    CODE,
    Uint8Array.from({ length: 0x4000 }, () => random(256)),
  );
  for (let i = 0; i < 1500; i++) {
    mmu.setCr0(1);
    for (let index = 0; index < 8; index++) cpu.registers[index] = CODE + random(0x8000);
    cpu.eip = CODE + random(0x4000);
    exits.add(Exit[cpu.run(100)]);
  }
  expect([...exits].sort()).toEqual(["Budget", "Exception", "Halt", "PageFault", "Trap"]);
});
