// The messages here are written out from the RFCs, in hexadecimal, and share no code with the peer.
import { describe, expect, test } from "vitest";
import { Peer } from "../../../machine/devices/peer/peer.ts";

const [GUEST_MAC, PEER_MAC, EVERY_MAC] = ["080027000001", "02000a000202", "ffffffffffff"];
const [GUEST, PEER, FAR_AWAY, NOBODY, EVERYBODY] = [
  "0a00020f",
  "0a000202",
  "c0000207",
  "00000000",
  "ffffffff",
];

const tight = (text) => text.replaceAll(" ", "");
const hex = (value, bytes) => value.toString(16).padStart(2 * bytes, "0");
const zeros = (bytes) => "00".repeat(bytes);

function ask(frame, peer = new Peer({ milliseconds: 0 })) {
  const reply = peer.answer(Uint8Array.from(Buffer.from(tight(frame), "hex")));
  return reply && Buffer.from(reply).toString("hex");
}

function ip(from, to, protocol, data, fragment = "0000") {
  const [before, after] = [
    `4500${hex(20 + tight(data).length / 2, 2)}0000${fragment}40${protocol}`,
    from + to,
  ];
  const sum = (before + after).match(/..../g).reduce((total, word) => total + Number.parseInt(word, 16), 0);
  return tight(`0800 ${before} ${hex(0xffff - (sum % 0xffff), 2)} ${after} ${data}`);
}

const udp = (from, to, data) =>
  `${hex(from, 2)}${hex(to, 2)}${hex(8 + tight(data).length / 2, 2)}0000${data}`;
const sent = (rest) => PEER_MAC + GUEST_MAC + rest;
const returned = (rest) => tight(GUEST_MAC + PEER_MAC + rest);

/** Returns the data of the reply, once its headers have been checked. */
function askUdp(port, data, peer = undefined) {
  const reply = ask(sent(ip(GUEST, FAR_AWAY, "11", udp(5000, port, data))), peer);
  if (reply) expect(reply).toBe(returned(ip(FAR_AWAY, GUEST, "11", udp(port, 5000, reply.slice(84)))));
  return reply?.slice(84);
}

describe("ARP", () => {
  const request = (from, wanted) =>
    sent(`0806 0001 0800 06 04 0001 ${GUEST_MAC} ${from} ${zeros(6)} ${wanted}`);

  test("finds any other host", () => {
    expect(ask(request(GUEST, FAR_AWAY))).toBe(
      returned(`0806 0001 0800 06 04 0002 ${PEER_MAC} ${FAR_AWAY} ${GUEST_MAC} ${GUEST}`),
    );
  });

  test("leaves the guest its own address", () => {
    expect([ask(request(NOBODY, GUEST)), ask(request(FAR_AWAY, FAR_AWAY))]).toEqual([undefined, undefined]);
  });
});

describe("a ping", () => {
  const ping = "0800 96fd 0001 0001 61";

  test("comes back from the host that it was sent to", () => {
    expect(ask(sent(ip(GUEST, FAR_AWAY, "01", ping)))).toBe(
      returned(ip(FAR_AWAY, GUEST, "01", "0000 9efd 0001 0001 61")),
    );
  });

  test.each([
    ["a wrong checksum", ip(GUEST, PEER, "01", ping.replace("96fd", "96fe"))],
    ["a damaged IP header", ip(GUEST, PEER, "01", ping).replace(GUEST, FAR_AWAY)],
    ["a missing byte", ip(GUEST, PEER, "01", ping).slice(0, -2)],
    ["more fragments to come", ip(GUEST, PEER, "01", ping, "2000")],
    ["the number of TCP", ip(GUEST, PEER, "06", ping)],
  ])("with %s is ignored", (_, packet) => expect(ask(sent(packet))).toBeUndefined());
});

test.each([
  ["a discovery", "35 01 01 ff", "02"],
  ["a request whose type follows padding and another option", `00 32 04 ${GUEST} 35 01 03`, "05"],
])("DHCP answers %s by broadcast", (_, options, type) => {
  const message = (operation, addresses, rest) =>
    `${operation} 01 06 00 12345678 ${zeros(8)} ${addresses} ${zeros(4)} ${GUEST_MAC} ${zeros(202)} 63825363 ${rest}`;
  const settings = `3604 ${PEER} 3304 ffffffff 0104 ffffff00 0304 ${PEER} 0604 ${PEER} 2a04 ${PEER} ff`;
  expect(ask(sent(ip(NOBODY, EVERYBODY, "11", udp(68, 67, message("01", zeros(8), options)))))).toBe(
    EVERY_MAC +
      PEER_MAC +
      ip(PEER, EVERYBODY, "11", udp(67, 68, message("02", GUEST + PEER, `3501 ${type} ${settings}`))),
  );
});

describe("DNS", () => {
  const name = Buffer.from("\x07example\x03com\0").toString("hex");
  const question = (rest) => askUdp(53, `abcd 0100 0001 0000 0000 0000 ${rest}`);

  test("gives the peer's address for a name", () => {
    expect(question(`${name} 0001 0001`)).toBe(
      tight(`abcd 8180 0001 0001 0000 0000 ${name} 0001 0001 c00c 0001 0001 00000e10 0004 ${PEER}`),
    );
  });

  test("has no answer about mail", () => {
    expect(question(`${name} 000f 0001`)).toBe(tight(`abcd 8180 0001 0000 0000 0000 ${name} 000f 0001`));
  });

  test.each(["07 6578", "c00c 0001 0001", `${name} 0001`])("ignores the broken question %s", (rest) => {
    expect(question(rest)).toBeUndefined();
  });
});

test("NTP and the time protocol count from noon on 1 January 2025", () => {
  const seconds = (Date.UTC(2025, 0, 1, 12, 0, 2) - Date.UTC(1900, 0, 1)) / 1000;
  const now = `${hex(seconds, 4)}80000000`;
  expect(askUdp(37, "7878", new Peer({ milliseconds: 2500 }))).toBe(hex(seconds, 4));
  expect(askUdp(123, `1b ${zeros(39)} 0102030405060708`, new Peer({ milliseconds: 2500 }))).toBe(
    tight(`1c 01 ${zeros(14)} ${now} 0102030405060708 ${now} ${now}`),
  );
});

test("port 7 echoes, and other ports say nothing", () => {
  expect([askUdp(7, "010203"), askUdp(8, "010203")]).toEqual(["010203", undefined]);
});

describe("the remote disk", () => {
  const [READ, WRITE, OPEN, CLOSE, DELETE] = ["10", "20", "30", "40", "50"];
  const nameOf = (name) => Buffer.from(name.padEnd(64, "\0")).toString("hex");
  const data = "5a".repeat(512);

  /** Returns the reply's status, and what follows its header. */
  function diskServer() {
    const peer = new Peer({ milliseconds: 0 });
    return (type, name, rest = "", port = 33124) => {
      const reply = askUdp(port, `00${type} 0000 00000009 ${nameOf(name)} ${rest}`, peer);
      expect(reply.slice(0, 4) + reply.slice(8, 144)).toBe(`01${type}00000009${nameOf(name)}`);
      return [Number(reply.slice(4, 8)), reply.slice(144)];
    };
  }

  test("keeps each disk's blocks until it is deleted, whatever the port", () => {
    const disk = diskServer();
    expect(disk(OPEN, "a")).toEqual([0, ""]);
    expect(disk(WRITE, "a", `fffffffe${data}`)).toEqual([0, "fffffffe"]);
    expect(disk(CLOSE, "a")).toEqual([0, ""]);
    expect(disk(READ, "a", "fffffffe", 53124)).toEqual([0, `fffffffe${data}`]);
    expect(disk(READ, "a", "00000001")).toEqual([0, `00000001${zeros(512)}`]);
    expect(disk(READ, "b", "fffffffe")).toEqual([0, `fffffffe${zeros(512)}`]);
    expect(disk(DELETE, "a")).toEqual([0, ""]);
    expect(disk(READ, "a", "fffffffe")).toEqual([0, `fffffffe${zeros(512)}`]);
  });

  test("ignores a write that is too short, and a request for a remote file", () => {
    expect(askUdp(33124, `0020 0000 00000009 ${nameOf("a")} 00000001 5a`)).toBeUndefined();
    expect(askUdp(53224, `0003 0000 00000009 ${zeros(132)}`)).toBeUndefined();
  });
});
