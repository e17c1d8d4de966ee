import type { AccessSize } from "../machine/mmu.ts";
import type { Pc } from "../machine/pc/pc.ts";
import { randomFrame } from "./frames.ts";
import { addressIn, E1000, MAPPED, newPc, orStopped, PORTS, QUARK_ETHERNET, RAM_BYTES } from "./pc.ts";
import type { Random } from "./random.ts";

const DESCRIPTORS = 16;
const RINGS = { e1000Out: 0x1000, e1000In: 0x2000, quarkOut: 0x3000, quarkIn: 0x4000 } as const;
const OUTGOING = 0x10000;
const INCOMING = 0x20000;
const BUFFER_BYTES = 2048;
const OWNED = 1 << 31;

/** Both Ethernet cards at work on damaged frames and rings, while every device gets random accesses. */
export async function devices(random: Random): Promise<string> {
  const pc = newPc(random);
  const { ports, memory, ram, clock } = pc;
  const size = (): AccessSize => random.pick<AccessSize>([1, 2, 4, 4]);
  const value = (): number =>
    random.pick([
      random.edge(),
      random.word(),
      random.below(32),
      RAM_BYTES - random.below(64),
      RINGS.quarkIn,
    ]);
  const mischief: (() => unknown)[] = [
    (): unknown => ports.read(addressIn(random, PORTS), size()),
    (): void => ports.write(addressIn(random, PORTS), size(), value()),
    (): unknown => memory.read(addressIn(random, MAPPED), size()),
    (): void => memory.write(addressIn(random, MAPPED), size(), value()),
    (): void => ram.setU32(random.pick(Object.values(RINGS)) + 4 * random.below(4 * DESCRIPTORS), value()),
  ];
  const favourites = [...mischief, ...Array(10).fill(random.pick(mischief))];
  const wildness = random.pick([1, 4, 40]);

  startCards(pc);
  let ending = "unanswered";
  for (let round = 0; round < 100; round++) {
    // A device must be sound after it has refused something too, so the case goes on.
    const outcome = orStopped(() => {
      supply(pc, round % DESCRIPTORS, randomFrame(random));
      for (let left = random.below(wildness + 1); left > 0; left--) random.pick(favourites)();
      memory.write(E1000 + 0x3818, 4, (round + 1) % DESCRIPTORS);
      memory.write(QUARK_ETHERNET + 0x1004, 4, 1);
      clock.skip(random.below(30_000));
      clock.ringDueAlarms();
      return ram.u16(INCOMING + 12) === 0 ? ending : "answered";
    });
    if (ending !== "unsupported") ending = outcome;
  }
  return ending;
}

/** Makes them bus masters that take any frame, and tells them of their rings. */
function startCards({ memory }: Pc): void {
  const writes = [
    [0xe0018004, 7],
    [E1000 + 0x3800, RINGS.e1000Out],
    [E1000 + 0x3808, 16 * DESCRIPTORS],
    [E1000 + 0x2800, RINGS.e1000In],
    [E1000 + 0x2808, 16 * DESCRIPTORS],
    [E1000 + 0x100, 0x801a],
    [E1000 + 0x400, 2],
    [0xe00a6004, 6],
    [QUARK_ETHERNET, 0xc],
    [QUARK_ETHERNET + 4, 1],
    [QUARK_ETHERNET + 0x100c, RINGS.quarkIn],
    [QUARK_ETHERNET + 0x1010, RINGS.quarkOut],
    [QUARK_ETHERNET + 0x1018, 0x2002],
  ];
  for (const [address, value] of writes) memory.write(address, 4, value);
}

/** Fills one descriptor of each ring, as a sound driver would. */
function supply({ ram, memory }: Pc, index: number, frame: Uint8Array): void {
  const buffer = OUTGOING + index * BUFFER_BYTES;
  const endsRing = index === DESCRIPTORS - 1 ? 1 : 0;
  const fill = (ring: number, words: number[]): void => {
    for (const [at, word] of words.entries()) ram.setU32(ring + 16 * index + 4 * at, word);
  };
  ram.write(buffer, frame);
  fill(RINGS.e1000Out, [buffer, 0, 0x09000000 | frame.length, 0]);
  fill(RINGS.e1000In, [INCOMING, 0, 0, 0]);
  fill(RINGS.quarkOut, [OWNED | 0x70000000 | (endsRing << 21), frame.length, buffer, 0]);
  fill(RINGS.quarkIn, [OWNED, (endsRing << 15) | BUFFER_BYTES, INCOMING, 0]);
  memory.write(E1000 + 0x2818, 4, (index + 1) % DESCRIPTORS);
}
