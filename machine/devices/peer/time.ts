// The time of day. The machine is always switched on at the same moment, so that runs are alike.
import { be32, joined } from "./bytes.ts";

/** Noon UTC on 1 January 2025, in seconds since 1900. */
const SWITCHED_ON = 3_944_721_600;

/** Byte offsets in a message. Four times of 8 bytes each end it. */
const ntp = { times: 16, sent: 40, size: 48 } as const;
/** The first byte has the version, and below that the sender's role. */
const VERSION = 0x38;
const ROLE = { mask: 7, client: 3, server: 4 } as const;
const PRIMARY_SERVER = 1;

/** The time protocol (RFC 868) answers any message with the whole seconds. */
export function answerTime(milliseconds: number): Uint8Array {
  return joined(be32(SWITCHED_ON + Math.floor(milliseconds / 1000)));
}

/** NTP (RFC 4330). */
export function answerNtp(message: Uint8Array, milliseconds: number): Uint8Array | undefined {
  if (message.length < ntp.size || (message[0] & ROLE.mask) !== ROLE.client) return undefined;
  const fraction = ((milliseconds % 1000) / 1000) * 2 ** 32;
  const now = joined(answerTime(milliseconds), be32(fraction));
  const header = new Uint8Array(ntp.times);
  header.set([(message[0] & VERSION) | ROLE.server, PRIMARY_SERVER]);
  return joined(header, now, message.subarray(ntp.sent, ntp.size), now, now);
}
