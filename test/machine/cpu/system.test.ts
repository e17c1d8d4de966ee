// The ways in which a run ends, and the instructions that user-mode QEMU cannot record.
import { describe, expect, test } from "vitest";
import { CONTEXT_BYTES, savedContext } from "../../../machine/cpu/context.ts";
import { Exit } from "../../../machine/cpu/exit.ts";
import { EAX, EBP, EBX, ECX, EDI, EDX, ESI, ESP } from "../../../machine/cpu/registers.ts";
import { PTE_DIRTY, PTE_PRESENT } from "../../../machine/page-table.ts";
import { boot, CODE, DATA, DIRECTORY, fromHex, STACK, WRITABLE } from "./bare-machine.ts";

describe.each([
  ["steps", Infinity],
  ["regions", 1],
])("in %s", (_, regionThreshold) => {
  const start = (code) => boot(code, { regionThreshold });

  test("int, int3 and hlt stop after the instruction", () => {
    const { cpu } = start("cd80 cc f4");
    expect([cpu.run(9), cpu.vector, cpu.eip, cpu.executed]).toEqual([Exit.Trap, 0x80, CODE + 2, 1]);
    expect([cpu.run(9), cpu.vector, cpu.eip]).toEqual([Exit.Trap, 3, CODE + 3]);
    expect([cpu.run(9), cpu.eip]).toEqual([Exit.Halt, CODE + 4]);
  });

  test("sti and popf open a window only for a pending interrupt", () => {
    const { cpu } = start("fb 9c fa 9c f4 9d 9d fa fb"); // sti; pushf; cli; pushf; hlt; popf; popf; cli; sti
    expect([cpu.run(9), cpu.interruptsEnabled]).toEqual([Exit.Halt, false]);
    cpu.interruptPending = true;
    expect([cpu.run(9), cpu.eip, cpu.interruptsEnabled]).toEqual([Exit.InterruptWindow, CODE + 7, true]);
    expect([cpu.run(9), cpu.eip]).toEqual([Exit.InterruptWindow, CODE + 9]);
  });

  test("rdtsc reads the steps of all runs", () => {
    const { cpu } = start("90 f4 f390 f30f1efb 0f31 f4"); // nop; hlt; pause; endbr32; rdtsc; hlt
    cpu.run(100);
    cpu.run(100);
    expect([cpu.registers[EAX], cpu.registers[EDX]]).toEqual([4, 0]);
  });

  test("control registers", () => {
    // mov eax,cr0; mov ebx,cr3; mov cr3,ebx; mov cr2,ebx; mov ecx,cr2; mov cr4,eax; mov edx,cr4; mov cr0,esi
    const { cpu, mmu } = start("0f20c0 0f20db 0f22db 0f22d3 0f20d1 0f22e0 0f20e2 0f22c6 f4");
    const { flushes } = mmu.tlb;
    cpu.run(7);
    expect([...cpu.registers.subarray(0, 4)]).toEqual([0x80000001 | 0, DIRECTORY, 0x80000001 | 0, DIRECTORY]);
    expect(mmu.tlb.flushes).toBe(flushes + 1);
    expect([cpu.run(9), mmu.cr0]).toEqual([Exit.Halt, 0]);
  });

  test("a stale TLB entry serves until invlpg", () => {
    const { cpu, mmu, ram, entryOf } = start("8b03 0f013b 8b03"); // mov eax,[ebx]; invlpg [ebx]; mov eax,[ebx]
    mmu.load(DATA, 4);
    ram.setI32(entryOf(DATA), 0);
    cpu.registers[EBX] = DATA;
    expect([cpu.run(9), cpu.executed]).toEqual([Exit.PageFault, 2]);
  });

  test.each([
    ["divide-error", "f7f1"], // div ecx, which is 0
    ["divide-error", "f7fb"], // idiv ebx: -2^31 / -1
    ["unknown-opcode", "0f0b"],
    ["unknown-opcode", "ec"],
    ["unknown-opcode", "66".repeat(15)],
  ])("%s at %s", (kind, code) => {
    const { cpu } = start(`90 ${code}`);
    cpu.registers.set([1 << 31, 0, -1, -1]);
    expect([cpu.run(9), cpu.eip, cpu.executed]).toEqual([Exit.Exception, CODE + 1, 1]);
    expect(cpu.exception).toEqual({ kind, bytes: [...fromHex(code)] });
    expect([...cpu.registers.subarray(0, 4)]).toEqual([1 << 31, 0, -1, -1]);
  });

  test.each([
    ["add [edi],eax", "0107"],
    ["xchg [edi],eax", "8707"],
    ["pop [edi]", "8f07"],
    ["rep movsd", "f3a5"],
    ["fstp qword [edi]", "dd1f"],
  ])("%s that faults on its second page changes nothing, and restarts", (_, code) => {
    const { cpu, mmu, ram, map, entryOf } = start(`${code} f4`);
    cpu.registers.set([-1, 1, 0, 0, STACK, 0, CODE, DATA + 4094]);
    cpu.fpu.push(1 / 3);
    ram.setI32(STACK, -1);
    map(DATA + 4096, (DATA + 4096) | PTE_PRESENT);
    const snapshot = () => [...cpu.registers, cpu.eip, cpu.eflags, cpu.fpu.statusWord, ram.i32(DATA + 4094)];
    const before = snapshot();
    expect([cpu.run(9), cpu.executed]).toEqual([Exit.PageFault, 0]);
    expect([mmu.cr2, mmu.faultWasWrite, mmu.faultWasProtection]).toEqual([DATA + 4096, true, true]);
    expect(snapshot()).toEqual(before);
    expect(ram.i32(entryOf(DATA)) & PTE_DIRTY).toBe(0);
    map(DATA + 4096, 0x5000 | WRITABLE);
    expect(cpu.run(9)).toBe(Exit.Halt);
    expect(ram.u16(0x5000)).not.toBe(0);
  });

  test("an instruction that straddles pages follows its second page", () => {
    const { cpu, mmu, ram, map } = start("");
    ram.write(CODE + 4094, fromHex("b811"));
    ram.write(0x5000, fromHex("223344 f4"));
    ram.write(0x6000, fromHex("556677 f4"));
    const run = (entry) => {
      map(CODE + 4096, entry);
      cpu.eip = CODE + 4094;
      return [cpu.run(9), cpu.registers[EAX]];
    };
    expect([...run(0), mmu.cr2, cpu.eip]).toEqual([Exit.PageFault, 0, CODE + 4096, CODE + 4094]);
    expect(run(0x5000 | WRITABLE)).toEqual([Exit.Halt, 0x44332211]);
    expect(run(0x6000 | WRITABLE)).toEqual([Exit.Halt, 0x77665511]);
  });

  test("in a busy loop, such an instruction follows a new mapping and a new byte in its second page", () => {
    const { cpu, ram, map } = start("");
    // again: add eax, N; loop again; hlt. The page ends after the first byte of N.
    ram.write(CODE + 4094, fromHex("0501"));
    ram.write(0x5000, fromHex("000000 e2f9 f4"));
    ram.write(0x6000, fromHex("010000 e2f9 f4"));
    const sumOf100 = () => {
      cpu.registers.set([0, 100]);
      cpu.eip = CODE + 4094;
      cpu.run(1000);
      return cpu.registers[EAX];
    };
    map(CODE + 4096, 0x5000 | WRITABLE);
    expect(sumOf100()).toBe(100);
    ram.setU8(0x5000, 2);
    expect(sumOf100()).toBe(0x201 * 100);
    map(CODE + 4096, 0x6000 | WRITABLE);
    expect(sumOf100()).toBe(0x101 * 100);
  });

  test("each iteration of rep is a step", () => {
    const { cpu } = start("f3aa f3aa f4");
    cpu.registers[ECX] = 1000;
    cpu.registers[EDI] = DATA;
    expect([cpu.run(600), cpu.registers[ECX], cpu.eip]).toEqual([Exit.Budget, 400, CODE]);
    expect([cpu.run(600), cpu.executed]).toEqual([Exit.Halt, 402]);
  });

  test("code that rewrites itself, or is rewritten through RAM, runs as rewritten", () => {
    // again: add eax,1; inc byte [that 1]; loop again; hlt
    const { cpu, ram } = start("83c001 fe0502001000 e2f5 f4");
    cpu.registers[ECX] = 100;
    cpu.run(1000);
    expect(cpu.registers[EAX]).toBe(5050);
    cpu.eip = CODE + 11;
    ram.setU8(CODE + 11, 0xcc);
    expect(cpu.run(9)).toBe(Exit.Trap);
  });

  test("one address can hold different code, and one frame can lie at two addresses", () => {
    const { cpu, ram, map } = start("e800000000 58 f4"); // call next; pop eax; hlt
    ram.write(0x5000, fromHex("cc"));
    cpu.run(9);
    map(DATA, CODE | WRITABLE);
    cpu.eip = DATA;
    expect([cpu.run(9), cpu.registers[EAX]]).toEqual([Exit.Halt, DATA + 5]);
    map(DATA, 0x5000 | WRITABLE);
    cpu.eip = DATA;
    expect(cpu.run(9)).toBe(Exit.Trap);
  });

  test("a watcher sees an access once, before it happens, with the frame current", () => {
    const { cpu, mmu, ram } = start("89e5 51 010b e2fb f4"); // mov ebp,esp; again: push ecx; add [ebx],ecx; loop
    const seen = [];
    const access = (...what) =>
      seen.push([...what, ram.i32(DATA), cpu.eip, cpu.registers[ESP], cpu.registers[EBP]]);
    mmu.addWatcher({ watches: () => true, access, ignoresStack: true });
    cpu.registers[ECX] = 3;
    cpu.registers[EBX] = DATA;
    cpu.run(100);
    expect(seen).toEqual([0, 3, 5].map((old, i) => [DATA, 4, true, old, CODE + 3, STACK - 4 - 4 * i, STACK]));
  });

  test("rewatch takes effect in the middle of a loop", () => {
    const { cpu, mmu } = start("8b03 e2fc f4"); // again: mov eax,[ebx]; loop again; hlt
    let watched = false;
    let count = 0;
    mmu.addWatcher({ watches: () => watched, access: () => count++ });
    cpu.registers[ECX] = 100;
    cpu.registers[EBX] = DATA;
    cpu.run(60);
    watched = true;
    mmu.rewatch(DATA);
    cpu.run(1000);
    expect(count).toBe(70);
  });

  test("the stack listener hears of each new depth below the floor", () => {
    const { cpu } = start("50 50 58 50 83ec10 e800000000 f4"); // push; push; pop; push; sub esp,16; call
    const seen = [];
    cpu.stackFloor = STACK - 4;
    cpu.watchStack(() => {
      seen.push([cpu.eip - CODE, STACK - cpu.registers[ESP]]);
      cpu.stackFloor = cpu.registers[ESP];
    });
    cpu.run(100);
    expect(seen.join(" ")).toBe("1,8 4,24 7,28");
  });

  test("a jump into data is announced, and can be traced to its source", () => {
    const { cpu, ram } = start("90 ffe6"); // nop; jmp esi
    const seen = [];
    cpu.onTranslate = (address) => seen.push(address);
    cpu.registers[ESI] = DATA + 8;
    ram.setU8(DATA + 8, 0xf4);
    cpu.run(9);
    expect([seen, cpu.lastTransfer]).toEqual([[CODE, DATA + 8], CODE + 1]);
  });
});

test("a context keeps registers, flags and the x87, and zeros are a fresh one", () => {
  const { cpu, ram } = boot("d9eb 48 f4"); // fldpi; dec eax; hlt
  cpu.fpu.controlWord = 0x0f7f;
  cpu.run(9);
  cpu.saveContext(DATA);
  expect([ram.i32(DATA + savedContext.registers), ram.i32(DATA + savedContext.eflags)]).toEqual([-1, 0x96]);
  cpu.loadContext(DATA + CONTEXT_BYTES);
  expect([cpu.eip, cpu.eflags, cpu.fpu.controlWord, cpu.fpu.get(0)]).toEqual([0, 2, 0x037f, NaN]);
  cpu.loadContext(DATA);
  expect([cpu.eip, cpu.eflags, cpu.fpu.controlWord, cpu.fpu.get(0)]).toEqual([
    CODE + 4,
    0x96,
    0x0f7f,
    Math.PI,
  ]);
});
