import { PAGE_SIZE } from "./ram.ts";

const TRACK_SHIFT = 6;
const TRACK_BLOCKS = 1 << TRACK_SHIFT;

interface Track {
  readonly bytes: Uint8Array;
  /** Nonzero for each block that has been written. */
  readonly written: Uint8Array;
}

/**
 * The bytes of a disk, in page-sized blocks. They are kept a track at a time, since with an array for each
 * block a large disk would spend longer finding one than copying it.
 */
export class Platter {
  private readonly tracks = new Map<number, Track>();
  /** The first blocks, if they lie in memory that belongs to someone else, as those of a RAM disk do. */
  private lent: Uint8Array = new Uint8Array(0);

  /** Keeps the first blocks in these bytes, and not in a copy. They all count as written. */
  startWith(bytes: Uint8Array): void {
    this.lent = bytes;
  }

  /** A window on a block, or undefined if it has never been written. */
  find(block: number): Uint8Array | undefined {
    if (this.isLent(block)) return blockIn(this.lent, block);
    const track = this.tracks.get(block >> TRACK_SHIFT);
    const index = block & (TRACK_BLOCKS - 1);
    return track?.written[index] ? blockIn(track.bytes, index) : undefined;
  }

  /** A window on a block, for writing it. */
  claim(block: number): Uint8Array {
    if (this.isLent(block)) return blockIn(this.lent, block);
    const track = this.tracks.get(block >> TRACK_SHIFT) ?? this.addTrack(block >> TRACK_SHIFT);
    const index = block & (TRACK_BLOCKS - 1);
    track.written[index] = 1;
    return blockIn(track.bytes, index);
  }

  /** Every block that has been written, by number. */
  *blocks(): Generator<[number, Uint8Array]> {
    for (let block = 0; this.isLent(block); block++) yield [block, blockIn(this.lent, block)];
    for (const [number, { bytes, written }] of this.tracks)
      for (let index = 0; index < TRACK_BLOCKS; index++)
        if (written[index]) yield [number * TRACK_BLOCKS + index, blockIn(bytes, index)];
  }

  private isLent(block: number): boolean {
    return block >= 0 && block * PAGE_SIZE < this.lent.length;
  }

  private addTrack(number: number): Track {
    const track = { bytes: new Uint8Array(TRACK_BLOCKS * PAGE_SIZE), written: new Uint8Array(TRACK_BLOCKS) };
    this.tracks.set(number, track);
    return track;
  }
}

function blockIn(bytes: Uint8Array, index: number): Uint8Array {
  return bytes.subarray(index * PAGE_SIZE, (index + 1) * PAGE_SIZE);
}
