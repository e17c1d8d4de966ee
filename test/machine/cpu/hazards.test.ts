// Regions remember stack words, predict returns and span pages. Each case here makes one of those go stale.
import { describe, expect, test } from "vitest";
import { Exit } from "../../../machine/cpu/exit.ts";
import { EAX, EBP, EBX, ECX, ESI } from "../../../machine/cpu/registers.ts";
import { boot, CODE, DATA, fromHex, STACK, WRITABLE } from "./bare-machine.ts";

const ROUNDS = 20;
const FAR = CODE + 0x5000;
/** call FAR, as the first instruction at CODE */
const CALL_FAR = "e8 fb4f0000";

describe.each([
  ["steps", Infinity],
  ["regions", 3],
])("in %s", (_, regionThreshold) => {
  /** A machine whose program does `body` ROUNDS times and halts. */
  function looping(body, options = {}) {
    const back = (256 - fromHex(body).length - 2).toString(16);
    const machine = boot(`${body} e2${back} f4`, { regionThreshold, ...options });
    const { cpu } = machine;
    cpu.registers[EBP] = STACK + 16;
    const run = () => {
      cpu.eip = CODE;
      cpu.registers[EAX] = 0;
      cpu.registers[ECX] = ROUNDS;
      return cpu.run(10_000);
    };
    const sum = () => (run() === Exit.Halt ? cpu.registers[EAX] : undefined);
    return { ...machine, run, sum };
  }

  // Each is: mov dword [ebp-4], 1; a write of 2 or 0x200 by another route; add eax, [ebp-4]
  test.each([
    ["a pointer", "c703 02000000", 2],
    ["a second mapping of its frame", "c706 02000000", 2],
    ["a byte", "c645fd 02", 0x201],
    ["ESP", "c744240c 02000000", 2],
    ["a misaligned word", "c745fd 02000000", 0x201],
  ])("a stack word is changed through %s", (_, write, word) => {
    const { cpu, map, sum } = looping(`c745fc 01000000 ${write} 0345fc`);
    map(DATA, (STACK & ~0xfff) | WRITABLE);
    cpu.registers[EBX] = STACK + 12;
    cpu.registers[ESI] = DATA + (STACK & 0xfff) + 12;
    expect(sum()).toBe(ROUNDS * word);
  });

  test("a watcher of the stack sees a load of the word just stored", () => {
    const { mmu, run } = looping("50 5b"); // push eax; pop ebx
    let accesses = 0;
    mmu.addWatcher({ watches: () => true, access: () => accesses++ });
    run();
    expect(accesses).toBe(2 * ROUNDS);
  });

  test("a function changes its return address", () => {
    const { cpu, ram, sum } = looping(`${CALL_FAR} 40 40`); // inc eax; inc eax
    ram.write(FAR, fromHex("011c24 c3")); // add [esp], ebx; ret
    expect(sum()).toBe(2 * ROUNDS);
    cpu.registers[EBX] = 1;
    expect(sum()).toBe(ROUNDS);
  });

  test("a function changes the EBP that it saved", () => {
    const { cpu, ram, sum } = looping(`8b55fc 55 011c24 5d 0345fc 29dd`); // load, push, add, pop, add, sub
    ram.setI32(STACK + 12, 1);
    ram.setI32(STACK + 16, 5);
    expect(sum()).toBe(ROUNDS);
    cpu.registers[EBX] = 4;
    expect(sum()).toBe(5 * ROUNDS);
  });

  describe("a function in another page", () => {
    function calling(options) {
      const machine = looping(CALL_FAR, options);
      machine.ram.write(FAR, fromHex("83c001 c3")); // add eax, 1; ret
      expect(machine.sum()).toBe(ROUNDS);
      return machine;
    }

    test("is overwritten", () => {
      const { ram, sum } = calling();
      ram.setU8(FAR + 2, 3);
      expect(sum()).toBe(3 * ROUNDS);
    });

    test("is overwritten after its frame has run at another address", () => {
      const { cpu, ram, map, sum } = calling();
      map(DATA, FAR | WRITABLE);
      cpu.eip = DATA + 3;
      cpu.run(1);
      ram.setU8(FAR + 2, 3);
      expect(sum()).toBe(3 * ROUNDS);
    });

    test("moves to another frame", () => {
      const { ram, map, sum } = calling();
      ram.write(DATA, fromHex("83c002 c3"));
      map(FAR, DATA | WRITABLE);
      expect(sum()).toBe(2 * ROUNDS);
    });

    test("is unmapped", () => {
      const { cpu, mmu, map, run } = calling();
      map(FAR, 0);
      expect([run(), cpu.eip, mmu.cr2, cpu.executed]).toEqual([Exit.PageFault, FAR, FAR, 1]);
    });

    test("misses in the TLB after a flush", () => {
      const { mmu, run } = calling();
      const before = mmu.tlb.misses;
      mmu.loadCr3(mmu.cr3);
      run();
      expect(mmu.tlb.misses - before).toBe(3);
    });

    test("is entered in sight of a debugger", () => {
      const { cpu, run } = calling();
      let entries = 0;
      cpu.beforeStep = () => {
        if (cpu.eip === FAR) entries++;
        return false;
      };
      run();
      expect(entries).toBe(ROUNDS);
    });

    test("divides by zero", () => {
      const { cpu, ram, run } = looping(CALL_FAR);
      ram.write(FAR, fromHex("8d59ff 31d2 f7f3 c3")); // lea ebx, [ecx-1]; xor edx, edx; div ebx; ret
      expect([run(), cpu.eip, cpu.exception.bytes]).toEqual([Exit.Exception, FAR + 5, [0xf7, 0xf3]]);
    });
  });
});
