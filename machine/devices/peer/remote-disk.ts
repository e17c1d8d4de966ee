// A server of disks, each known by a name. A disk is blank until it is written, and its blocks are kept in memory.
import { be16, joined, numberAt } from "./bytes.ts";

const BLOCK_BYTES = 512;
/** All the disks together hold 128 MiB. A write beyond that fails. */
const MOST_BLOCKS = 1 << 18;
const MOST_DISKS = 1024;

/** Byte offsets in a message. Only reads and writes go on after the name. */
const field = { type: 0, status: 2, sequence: 4, name: 8, block: 72, data: 76 } as const;
const [READ, WRITE, OPEN, CLOSE, DELETE] = [0x10, 0x20, 0x30, 0x40, 0x50];
const REPLY = 0x100;
/** By a request's type, the bytes that it must have. */
const REQUEST_BYTES: Readonly<Record<number, number>> = {
  [READ]: field.data,
  [WRITE]: field.data + BLOCK_BYTES,
  [OPEN]: field.block,
  [CLOSE]: field.block,
  [DELETE]: field.block,
};
const [DONE, FAILED] = [0, 1];
const BLANK = new Uint8Array(BLOCK_BYTES);

export class RemoteDisks {
  private readonly disks = new Map<string, Map<number, Uint8Array>>();
  private blocksInUse = 0;

  /** Returns nothing for a message that does not have the shape of a request. */
  answer(message: Uint8Array): Uint8Array | undefined {
    const type = numberAt(message, field.type, 2);
    if (message.length < (REQUEST_BYTES[type] ?? Infinity)) return undefined;
    const [name] = String.fromCharCode(...message.subarray(field.name, field.block)).split("\0");
    const block = numberAt(message, field.block, 4);
    const reply = (status: number, end: number, data: ArrayLike<number> = []): Uint8Array =>
      joined(be16(type | REPLY), be16(status), message.subarray(field.sequence, end), data);

    if (type === READ) return reply(DONE, field.data, this.disks.get(name)?.get(block) ?? BLANK);
    if (type === WRITE)
      return reply(this.write(name, block, message.slice(field.data, field.data + BLOCK_BYTES)), field.data);
    if (type === DELETE) this.delete(name);
    return reply(DONE, field.block);
  }

  private write(name: string, block: number, data: Uint8Array): number {
    const { disks } = this;
    const disk = disks.get(name) ?? new Map<number, Uint8Array>();
    if (!disk.has(block)) {
      if (this.blocksInUse === MOST_BLOCKS || (disk.size === 0 && disks.size === MOST_DISKS)) return FAILED;
      this.blocksInUse++;
    }
    disks.set(name, disk.set(block, data));
    return DONE;
  }

  private delete(name: string): void {
    this.blocksInUse -= this.disks.get(name)?.size ?? 0;
    this.disks.delete(name);
  }
}
