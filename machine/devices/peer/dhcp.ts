// DHCP (RFC 2131). There is one address to give, and it is given for ever.
import { GUEST_IP, NETMASK, PEER_IP } from "./addresses.ts";
import { be32, joined, numberAt } from "./bytes.ts";

/** Byte offsets in a message. */
const dhcp = { operation: 0, yourIp: 16, serverIp: 20, serverName: 44, cookie: 236, options: 240 } as const;
const [FROM_CLIENT, FROM_SERVER] = [1, 2];
const COOKIE = 0x63825363;
const OPTION = {
  pad: 0,
  netmask: 1,
  router: 3,
  nameServer: 6,
  timeServer: 42,
  lease: 51,
  type: 53,
  server: 54,
  end: 255,
} as const;
/** By a message's type, that of its answer: a discovery gets an offer, and a request an acknowledgement. */
const ANSWERS: Readonly<Record<number, number>> = { 1: 2, 3: 5 };
const FOR_EVER = 0xffffffff;

/**
 * The order matters to simple clients. Some take the first option for the type, and some look for the server only
 * as far into the answer as their own request was long. None of them expects padding between options.
 */
const SETTINGS = [
  [OPTION.server, PEER_IP],
  [OPTION.lease, FOR_EVER],
  [OPTION.netmask, NETMASK],
  [OPTION.router, PEER_IP],
  [OPTION.nameServer, PEER_IP],
  [OPTION.timeServer, PEER_IP],
].flatMap(([option, value]) => [option, 4, ...be32(value)]);

export function answerDhcp(message: Uint8Array): Uint8Array | undefined {
  if (message[dhcp.operation] !== FROM_CLIENT || numberAt(message, dhcp.cookie, 4) !== COOKIE)
    return undefined;
  const type = ANSWERS[typeOf(message)];
  if (!type) return undefined;
  const reply = joined(message.subarray(0, dhcp.options), [OPTION.type, 1, type], SETTINGS, [OPTION.end]);
  reply[dhcp.operation] = FROM_SERVER;
  reply.set(be32(GUEST_IP), dhcp.yourIp);
  reply.set(be32(PEER_IP), dhcp.serverIp);
  return reply.fill(0, dhcp.serverName, dhcp.cookie);
}

/** 0 if the message does not say. */
function typeOf(message: Uint8Array): number {
  let at = dhcp.options;
  while (at + 2 < message.length && message[at] !== OPTION.end) {
    if (message[at] === OPTION.type) return message[at + 2];
    at += message[at] === OPTION.pad ? 1 : 2 + message[at + 1];
  }
  return 0;
}
