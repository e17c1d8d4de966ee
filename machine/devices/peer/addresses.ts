// The network is 10.0.2.0/24, as it is behind VirtualBox's and QEMU's routers.

export const GUEST_IP = 0x0a00020f;
export const PEER_IP = 0x0a000202;
export const NETMASK = 0xffffff00;
export const BROADCAST_IP = 0xffffffff;

export const PEER_MAC = Uint8Array.of(0x02, 0, 0x0a, 0, 2, 2);
export const BROADCAST_MAC = new Uint8Array(6).fill(0xff);

const FIRST_MULTICAST = 0xe0000000;

/** Whether an address could be that of one host. */
export function isUnicast(ip: number): boolean {
  return ip !== 0 && ip < FIRST_MULTICAST && ip !== (PEER_IP | ~NETMASK) >>> 0;
}
