// The one other host on the network. It is part of the emulator, and speaks only when it is spoken to.
import type { Clock } from "../../pc/clock.ts";
import type { Station } from "../ethernet/wire.ts";
import { BROADCAST_IP, BROADCAST_MAC, isUnicast, PEER_IP, PEER_MAC } from "./addresses.ts";
import { answerArp } from "./arp.ts";
import { be16, joined, numberAt } from "./bytes.ts";
import { answerDhcp } from "./dhcp.ts";
import { answerDns } from "./dns.ts";
import { answerPing, ICMP, packetBytes, readPacket, readUdp, UDP, udpBytes } from "./ip.ts";
import { RemoteDisks } from "./remote-disk.ts";
import { answerNtp, answerTime } from "./time.ts";

/** Byte offsets in a frame. */
const ethernet = { source: 6, type: 12, data: 14 } as const;
const TYPE = { ip: 0x0800, arp: 0x0806 } as const;
const PORT = { echo: 7, time: 37, dns: 53, dhcp: 67, ntp: 123 } as const;

type Service = (message: Uint8Array) => Uint8Array | undefined;

export class Peer implements Station {
  private readonly disks = new RemoteDisks();
  /** By UDP port. The remote disk has no port of its own, and is offered what comes to any other. */
  private readonly services: Readonly<Record<number, Service>>;

  constructor(clock: Pick<Clock, "milliseconds">) {
    this.services = {
      [PORT.echo]: (message): Uint8Array => message,
      [PORT.time]: (): Uint8Array => answerTime(clock.milliseconds),
      [PORT.dns]: answerDns,
      [PORT.dhcp]: answerDhcp,
      [PORT.ntp]: (message): Uint8Array | undefined => answerNtp(message, clock.milliseconds),
    };
  }

  answer(frame: Uint8Array): Uint8Array | undefined {
    const [sender, data] = [frame.subarray(ethernet.source, ethernet.type), frame.subarray(ethernet.data)];
    const type = numberAt(frame, ethernet.type, 2);
    if (type === TYPE.ip) return this.answerIp(sender, data);
    const reply = type === TYPE.arp ? answerArp(data) : undefined;
    return reply && joined(sender, PEER_MAC, be16(TYPE.arp), reply);
  }

  /** The reply comes from whichever host was addressed. It is broadcast if the sender has no address yet. */
  private answerIp(sender: Uint8Array, bytes: Uint8Array): Uint8Array | undefined {
    const packet = readPacket(bytes);
    if (packet?.protocol !== ICMP && packet?.protocol !== UDP) return undefined;
    const data = packet.protocol === ICMP ? answerPing(packet.data) : this.answerUdp(packet.data);
    if (!data) return undefined;
    const source = isUnicast(packet.target) ? packet.target : PEER_IP;
    const [target, mac] = isUnicast(packet.source) ? [packet.source, sender] : [BROADCAST_IP, BROADCAST_MAC];
    return joined(mac, PEER_MAC, be16(TYPE.ip), packetBytes({ ...packet, source, target, data }));
  }

  private answerUdp(bytes: Uint8Array): Uint8Array | undefined {
    const request = readUdp(bytes);
    if (!request) return undefined;
    const data = this.services[request.target]?.(request.data) ?? this.disks.answer(request.data);
    return data && udpBytes({ source: request.target, target: request.source, data });
  }
}
