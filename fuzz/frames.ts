// Frames for the peer. Each starts as a sound request, so that the damage reaches the deepest of its parsers.
import { GUEST_IP, PEER_IP, PEER_MAC } from "../machine/devices/peer/addresses.ts";
import { be16, be32, checksum, joined } from "../machine/devices/peer/bytes.ts";
import { ICMP, packetBytes, UDP, udpBytes } from "../machine/devices/peer/ip.ts";
import type { Random } from "./random.ts";

export function randomFrame(random: Random): Uint8Array {
  const noise = (length: number): number[] => Array.from({ length }, () => random.below(256));
  const damaged = (...parts: ArrayLike<number>[]): Uint8Array => {
    const bytes = joined(...parts);
    if (random.oneIn(8)) bytes.fill(random.edge(), random.below(bytes.length + 1));
    while (random.oneIn(4)) bytes[random.below(bytes.length + 1)] = random.edge();
    return random.oneIn(8) ? bytes.subarray(0, random.below(bytes.length + 1)) : bytes;
  };
  const packet = (protocol: number, data: Uint8Array): Uint8Array => {
    const [source, target] = [random.pick([GUEST_IP, 0]), random.pick([PEER_IP, random.edge()])];
    return joined(be16(0x800), packetBytes({ source, target, protocol, data }));
  };
  const toPort = (target: number, ...parts: ArrayLike<number>[]): Uint8Array =>
    packet(UDP, damaged(udpBytes({ source: random.below(65536), target, data: damaged(...parts) })));
  const ping = (): Uint8Array => {
    const message = damaged([8, 0, 0, 0], noise(random.below(1500)));
    if (message.length >= 4) message.set(be16(checksum(message)), 2);
    return packet(ICMP, message);
  };
  const requests: (() => Uint8Array)[] = [
    ping,
    (): Uint8Array => joined([8, 6, 0, 1, 8, 0, 6, 4, 0, 1], noise(20)),
    (): Uint8Array => toPort(7, noise(random.below(1500))),
    (): Uint8Array => toPort(53, [0, 0, 1, 0, 0, 1], noise(6), [3], noise(3), [0, 0, 1, 0, 1]),
    (): Uint8Array => toPort(67, [1], noise(235), be32(0x63825363), noise(random.pick([0, 9])), [53, 1, 1]),
    (): Uint8Array => toPort(123, [0x1b], noise(47)),
    (): Uint8Array => toPort(33124, be16(16 * random.below(7)), noise(6), new Uint8Array(67), noise(513)),
  ];
  return damaged(PEER_MAC, noise(6), random.pick(requests)());
}
