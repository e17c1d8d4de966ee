// What a replacement policy is. It sees frames only through `Frames`, so the same policy works on the
// kernel's page tables and on a replayed trace. These types are part of the package's API.

export interface PolicySettings {
  /** For nth-chance: how many passes a page may go unused. */
  readonly chances: number;
  /** For wsclock: how many references a page stays in the working set. */
  readonly window: number;
  /** For random. */
  readonly seed: number;
}

export interface Frames {
  readonly count: number;
  /** Where the policy looks next. It starts at frame 0. */
  hand: number;
  /** The policy's own memory, all zeros at first: 6 words for each frame, and 16 more. In the kernel it is in RAM. */
  readonly state: Int32Array;
  readonly settings: PolicySettings;

  /** Whether the frame holds a page. The methods after `isEvictable` are only for frames that do. */
  isMapped(frame: number): boolean;
  /** False too while its page is pinned, for an instruction that needs several. */
  isEvictable(frame: number): boolean;
  pageNumber(frame: number): number;
  isUsed(frame: number): boolean;
  isModified(frame: number): boolean;
  /** Whether evicting the page would take a write. */
  isDirty(frame: number): boolean;
  clearUsed(frame: number): void;
  /** The page stays dirty: a saved copy of the bit sees that it is still written when it is evicted. */
  clearModified(frame: number): void;
  /** Writes a dirty page out now, and leaves it in its frame, clean. */
  writeBack(frame: number): void;
}

export interface Policy {
  /** Chooses a frame to reclaim. At least one is evictable. */
  victim(frames: Frames): number;
  /** A page has come into a frame. The reference that wanted it comes next. */
  loaded?(frames: Frames, frame: number): void;
  /** Every reference. No hardware reports these, so a policy that wants them slows a live run. */
  referenced?(frames: Frames, frame: number): void;
  /** A page has left its frame, as a victim or because its process has ended. */
  removed?(frames: Frames, frame: number): void;
  /** Called once a period. */
  tick?(frames: Frames): void;
  /** What `replay --steps` shows beside a frame's page. */
  annotate?(frames: Frames, frame: number): string;
}

export interface NamedPolicy extends Policy {
  readonly name: string;
  readonly aliases?: readonly string[];
  /** Its number for srpolicy. */
  readonly id: number;
  /** Whether `hand` means anything to it. */
  readonly hasHand: boolean;
  /** What `annotate` shows. */
  readonly legend?: string;
  /** The choices that it makes where textbooks differ or are silent. */
  conventions?(settings: PolicySettings): string;
}

/** `state` starts with a few words that belong to no frame, such as a counter. The words of each frame follow. */
const SCALAR_WORDS = 16;
const WORDS_PER_FRAME = 6;

export function stateWords(frameCount: number): number {
  return SCALAR_WORDS + WORDS_PER_FRAME * frameCount;
}

/** The index in `state` of one of a frame's words. */
export function wordOf(frame: number, word: number): number {
  return SCALAR_WORDS + frame * WORDS_PER_FRAME + word;
}

/** Returns the frame under the hand, and moves the hand past it. */
export function advanceHand(frames: Frames): number {
  const frame = frames.hand;
  frames.hand = frame + 1 < frames.count ? frame + 1 : 0;
  return frame;
}

/** Moves the hand past the next evictable frame, and returns that frame. */
export function nextEvictable(frames: Frames): number {
  for (;;) {
    const frame = advanceHand(frames);
    if (frames.isEvictable(frame)) return frame;
  }
}

/** Leaves the hand just past a frame, and returns that frame. */
export function moveHandPast(frames: Frames, frame: number): number {
  frames.hand = frame;
  return advanceHand(frames);
}
