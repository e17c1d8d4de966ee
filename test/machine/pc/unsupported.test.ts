// What the PC leaves out stops it with the name of the thing.
import { describe, expect, test } from "vitest";
import { PcStop } from "../../../machine/pc/stop.ts";
import { installed } from "../../support/installed.ts";
import { build, newPc, runOnPc } from "./support.ts";

describe.runIf(installed("gcc"))("the CPU", () => {
  test.each([
    ["ring 3", "pushl $0x1b; pushl $0; lret"],
    ["a 16-bit code segment", "ljmp $0x20, $0"],
    ["a 16-bit stack segment", "pushl $0x28; popl %ss"],
    ["a task switch", "ljmp $0x30, $0"],
    ["a task gate", "lcall $0x38, $0"],
    ["a call gate", "lcall $0x40, $0"],
    ["a task gate", "int $48"],
    ["a 16-bit gate", "int $49"],
    ["a local descriptor table", "movl $0x30, %eax; lldt %ax"],
    ["a return to another task (EFLAGS.NT)", "pushl $0x4000; popfl; iret"],
    ["virtual-8086 mode", "pushl $0x20000; pushl $8; pushl $0; iret"],
    ["real mode", "xorl %eax, %eax; movl %eax, %cr0"],
    ["pages of 4 MiB (CR4.PSE)", "movl $0x10, %eax; movl %eax, %cr4"],
    ["a model-specific register", "rdmsr"],
    ["a debug register", "movl %eax, %dr7"],
    ["sysenter or sysexit", "sysenter"],
    ["16-bit addressing", "movl (%bx), %eax"],
    ["a move to CS", ".byte 0x8e, 0xc8"],
  ])("lacks %s", (what, code) => {
    expect(runOnPc(build("one-thing", [`-DTHING="${code}"`])).stop).toEqual(new PcStop("unsupported", what));
  });
});

const RING = 0x1000;
const [E1000, QUARK] = [0xf0000000, 0x90002000];

function sendOnE1000(pc, command, receiveControl = 0) {
  pc.memory.write(0xe0018004, 2, 6);
  pc.ram.setU8(RING + 11, command);
  pc.memory.write(E1000 + 0x100, 4, receiveControl);
  pc.memory.write(E1000 + 0x400, 4, 2);
  pc.memory.write(E1000 + 0x3800, 4, RING);
  pc.memory.write(E1000 + 0x3808, 4, 128);
  pc.memory.write(E1000 + 0x3818, 4, 1);
}

function sendOnQuark(pc, status) {
  pc.memory.write(0xe00a6004, 2, 6);
  pc.ram.setU32(RING, status);
  pc.memory.write(QUARK, 4, 8);
  pc.memory.write(QUARK + 0x1010, 4, RING);
  pc.memory.write(QUARK + 0x1018, 4, 0x2000);
}

function commandEeprom({ memory }, bits) {
  for (const bit of bits) for (const clock of [0, 1]) memory.write(E1000 + 0x10, 4, 2 | (bit * 4) | clock);
}

test.each([
  ["the 8259's poll command", (pc) => pc.ports.write(0x20, 1, 0x0c)],
  ["the 8259's special mask mode", (pc) => pc.ports.write(0x20, 1, 0x68)],
  ["the 8259's rotating priorities", (pc) => pc.ports.write(0xa0, 1, 0xa0)],
  ["the 8254's decimal counting", (pc) => pc.ports.write(0x43, 1, 0x35)],
  ["the 82545EM's extended descriptors", (pc) => sendOnE1000(pc, 0x21)],
  ["the 82545EM's checksum offloading", (pc) => sendOnE1000(pc, 0x05)],
  ["the 82545EM's loopback mode", (pc) => sendOnE1000(pc, 0x01, 0xc0)],
  ["writing to the 82545EM's EEPROM", (pc) => commandEeprom(pc, "101000000")],
  ["the Quark Ethernet's checksum offloading", (pc) => sendOnQuark(pc, 0xb0c00000)],
  ["the Quark Ethernet's loopback mode", (pc) => pc.memory.write(QUARK, 4, 0x1000)],
])("the devices lack %s", (what, use) => {
  expect(() => use(newPc())).toThrow(expect.objectContaining({ cause: "unsupported", what }));
});
