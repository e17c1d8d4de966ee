// ARP (RFC 826). The peer claims every address but the guest's own, so it stands for every other host.
import { GUEST_IP, PEER_MAC } from "./addresses.ts";
import { be16, be32, joined, numberAt } from "./bytes.ts";

/** Byte offsets in a message. */
const arp = { operation: 6, sender: 8, senderIp: 14, target: 18, targetIp: 24, size: 28 } as const;
/** A message starts by saying that it pairs 6-byte Ethernet addresses with 4-byte IP addresses. */
const KINDS = [0, 1, 8, 0, 6, 4];
const [REQUEST, REPLY] = [1, 2];

export function answerArp(message: Uint8Array): Uint8Array | undefined {
  if (message.length < arp.size || KINDS.some((byte, at) => message[at] !== byte)) return undefined;
  const wanted = numberAt(message, arp.targetIp, 4);
  const isOwn = wanted === GUEST_IP || wanted === numberAt(message, arp.senderIp, 4);
  if (numberAt(message, arp.operation, 2) !== REQUEST || isOwn) return undefined;
  return joined(KINDS, be16(REPLY), PEER_MAC, be32(wanted), message.subarray(arp.sender, arp.target));
}
