// DNS (RFC 1035). Every name has the peer's address.
import { PEER_IP } from "./addresses.ts";
import { be16, be32, joined, numberAt } from "./bytes.ts";

/** Byte offsets in a message. */
const dns = { flags: 2, questions: 4, name: 12 } as const;
const FLAG = { isReply: 0x8000, operation: 0x7800, wantsRecursion: 0x100, hasRecursion: 0x80 } as const;
const LONGEST = { label: 63, name: 255 } as const;
/** A type and a class: an IP address, on the Internet. */
const ADDRESS = 0x00010001;
/** It stands for the name that is in the question. */
const SAME_NAME = 0xc000 | dns.name;
const SECONDS_VALID = 3600;
const ANSWER = joined(be16(SAME_NAME), be32(ADDRESS), be32(SECONDS_VALID), be16(4), be32(PEER_IP));

/** A question about anything but an address gets a reply with no answer in it. */
export function answerDns(message: Uint8Array): Uint8Array | undefined {
  const flags = numberAt(message, dns.flags, 2);
  if (flags & (FLAG.isReply | FLAG.operation) || numberAt(message, dns.questions, 2) !== 1) return undefined;
  let at: number = dns.name;
  while (message[at] > 0 && message[at] <= LONGEST.label) at += 1 + message[at];
  const end = at + 5;
  if (message[at] !== 0 || end > message.length || at - dns.name >= LONGEST.name) return undefined;
  const isForAddress = numberAt(message, at + 1, 4) === ADDRESS;
  return joined(
    message.subarray(0, dns.flags),
    be16(FLAG.isReply | FLAG.hasRecursion | (flags & FLAG.wantsRecursion)),
    [1, isForAddress ? 1 : 0, 0, 0].flatMap(be16),
    message.subarray(dns.name, end),
    isForAddress ? ANSWER : [],
  );
}
