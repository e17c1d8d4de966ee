// What VirtualBox's card has and QEMU's lacks. The offsets are from section 13 of Intel's manual for the 8254x.
import { expect, test } from "vitest";
import { newPc } from "./support.ts";

const [CTRL, IMS, RAL] = [0, 0xd0, 0x5400];

function cardThroughPorts() {
  const { ports } = newPc();
  ports.write(0xcf8, 4, 0x80001818);
  const bar = ports.read(0xcfc, 4);
  const at = (register) => {
    ports.write(bar - 1, 4, register);
    return bar + 3;
  };
  return {
    bar,
    read: (register) => ports.read(at(register), 4),
    write: (register, value) => ports.write(at(register), 4, value),
  };
}

test("the third BAR has two words of ports, which reach every register", () => {
  const { bar, read, write } = cardThroughPorts();
  expect(bar).toBe(0xd011);
  write(IMS, 0x85);
  expect([read(RAL), read(IMS), read(0x20000)]).toEqual([0x00270008, 0x85, 0]);
});

test("a reset masks every interrupt, and loads the address from the EEPROM again", () => {
  const { read, write } = cardThroughPorts();
  write(IMS, 0x85);
  write(RAL, 0);
  write(CTRL, 1 << 26);
  expect([read(CTRL), read(IMS), read(RAL)]).toEqual([0, 0, 0x00270008]);
});
