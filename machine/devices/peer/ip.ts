// IP packets (RFC 791), and the two things that the peer finds in them: pings (RFC 792) and UDP (RFC 768).
import { be16, be32, checksum, joined, numberAt } from "./bytes.ts";

export const ICMP = 1;
export const UDP = 17;

/** Byte offsets in the headers. */
const ip = { length: 2, fragment: 6, protocol: 9, checksum: 10, source: 12, target: 16, size: 20 } as const;
const icmp = { type: 0, checksum: 2, id: 4, size: 8 } as const;
const udp = { source: 0, target: 2, length: 4, size: 8 } as const;
const VERSION = 4;
const IS_FRAGMENT = 0x3fff;
const HOPS = 64;
const ECHO = { request: 8, reply: 0 } as const;

/** Its ends are addresses for IP, and ports for UDP. */
export interface Datagram {
  readonly source: number;
  readonly target: number;
  readonly data: Uint8Array;
}

export interface Packet extends Datagram {
  readonly protocol: number;
}

/** Returns nothing for a packet that is damaged, or is a fragment. */
export function readPacket(bytes: Uint8Array): Packet | undefined {
  const [start, end] = [4 * (bytes[0] & 15), numberAt(bytes, ip.length, 2)];
  if (bytes[0] >> 4 !== VERSION || start < ip.size || start > end || end > bytes.length) return undefined;
  if (checksum(bytes.subarray(0, start)) !== 0 || numberAt(bytes, ip.fragment, 2) & IS_FRAGMENT)
    return undefined;
  const [source, target] = [numberAt(bytes, ip.source, 4), numberAt(bytes, ip.target, 4)];
  return { source, target, protocol: bytes[ip.protocol], data: bytes.subarray(start, end) };
}

export function packetBytes({ source, target, protocol, data }: Packet): Uint8Array {
  const header = new Uint8Array(ip.size);
  header.set([(VERSION << 4) | (ip.size / 4), 0, ...be16(ip.size + data.length)]);
  header.set([HOPS, protocol, 0, 0, ...be32(source), ...be32(target)], ip.protocol - 1);
  header.set(be16(checksum(header)), ip.checksum);
  return joined(header, data);
}

export function answerPing(message: Uint8Array): Uint8Array | undefined {
  if (message.length < icmp.size || message[icmp.type] !== ECHO.request || checksum(message) !== 0)
    return undefined;
  const reply = joined([ECHO.reply, 0, 0, 0], message.subarray(icmp.id));
  reply.set(be16(checksum(reply)), icmp.checksum);
  return reply;
}

/** UDP's checksum is optional. The peer neither checks one nor sends one. */
export function readUdp(bytes: Uint8Array): Datagram | undefined {
  const end = numberAt(bytes, udp.length, 2);
  if (end < udp.size || end > bytes.length) return undefined;
  const [source, target] = [numberAt(bytes, udp.source, 2), numberAt(bytes, udp.target, 2)];
  return { source, target, data: bytes.subarray(udp.size, end) };
}

export function udpBytes({ source, target, data }: Datagram): Uint8Array {
  return joined([source, target, udp.size + data.length, 0].flatMap(be16), data);
}
