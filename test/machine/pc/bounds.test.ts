// A kernel can make the devices neither work for ever nor keep without limit.
import { expect, test } from "vitest";
import { Wire } from "../../../machine/devices/ethernet/wire.ts";
import { RemoteDisks } from "../../../machine/devices/peer/remote-disk.ts";
import { newPc } from "./support.ts";

/** Returns the status of a write or a deletion. */
function request(disks, type, name, block = 0) {
  const message = Buffer.alloc(588);
  message.writeUInt16BE(type);
  message.write(name, 8);
  message.writeUInt32BE(block, 72);
  return disks.answer(message)[3];
}

test("the remote disks refuse a write beyond 128 MiB, until one is deleted", () => {
  const disks = new RemoteDisks();
  let written = 0;
  while (written < 300_000 && request(disks, 0x20, "a", written) === 0) written++;
  expect(written * 512).toBe(128 << 20);
  expect([request(disks, 0x20, "a", 5), request(disks, 0x20, "b")]).toEqual([0, 1]);
  expect([request(disks, 0x50, "a"), request(disks, 0x20, "b")]).toEqual([0, 0]);
});

test("there are at most 1,024 remote disks", () => {
  const disks = new RemoteDisks();
  const statuses = Array.from({ length: 1025 }, (_, index) => request(disks, 0x20, `disk ${index}`));
  expect(statuses.indexOf(1)).toBe(1024);
});

function echoingWire(sendNext = () => false) {
  const { clock, ram } = newPc();
  const card = {
    hasRoom: true,
    frames: [],
    sendNext,
    receive: (frame) => card.hasRoom && card.frames.push(frame) > 0,
  };
  const wire = new Wire(clock, card, { answer: (frame) => frame });
  const send = (address, length) => {
    wire.gather(ram, address, length);
    wire.endFrame();
  };
  const wait = (cycles) => {
    clock.skip(cycles);
    clock.ringDueAlarms();
  };
  return { wire, card, ram, send, wait };
}

test("a reply takes a tenth of a millisecond, and is padded to 60 bytes", () => {
  const { card, send, wait } = echoingWire();
  send(0, 20);
  wait(39_999);
  expect(card.frames).toEqual([]);
  wait(1);
  expect(card.frames).toEqual([new Uint8Array(60)]);
});

test("the first 64 replies wait for room in order, and the rest are lost", () => {
  const { wire, card, ram, send, wait } = echoingWire();
  card.hasRoom = false;
  for (let number = 0; number < 100; number++) {
    ram.setU8(0, number);
    send(0, 60);
    wait(40_000);
  }
  card.hasRoom = true;
  wire.deliver();
  expect(card.frames.map(([number]) => number)).toEqual([...Array(64).keys()]);
});

test("a frame that is too long, or is not all in RAM, is never sent", () => {
  const { card, ram, send, wait } = echoingWire();
  send(0, 1515);
  send(ram.size - 10, 60);
  send(0, 1514);
  wait(40_000);
  expect(card.frames.map(({ length }) => length)).toEqual([1514]);
});

test("a ring with no end is sent a burst at a time", () => {
  let descriptors = 0;
  const { wire, wait } = echoingWire(() => ++descriptors > 0);
  wire.transmit();
  expect(descriptors).toBe(64);
  wait(40_000);
  expect(descriptors).toBe(128);
});
