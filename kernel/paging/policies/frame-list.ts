// A doubly linked list of frames in a policy's state. It is a ring through END, a frame -1 whose words fall
// among the single words. A link is a frame's number plus 1, so that all zeros is an empty list.
import { type Frames, wordOf } from "./policy.ts";

/** Both ends of the list: it comes before the first frame, and after the last. */
export const END = -1;

/** The list takes the first two words of each frame. */
const NEXT = 0;
const PREV = 1;

export function after({ state }: Frames, frame: number): number {
  return state[wordOf(frame, NEXT)] - 1;
}

export function before({ state }: Frames, frame: number): number {
  return state[wordOf(frame, PREV)] - 1;
}

export function insertAfter({ state }: Frames, previous: number, frame: number): void {
  const next = state[wordOf(previous, NEXT)];
  state[wordOf(frame, NEXT)] = next;
  state[wordOf(frame, PREV)] = previous + 1;
  state[wordOf(previous, NEXT)] = frame + 1;
  state[wordOf(next - 1, PREV)] = frame + 1;
}

export function append(frames: Frames, frame: number): void {
  insertAfter(frames, before(frames, END), frame);
}

export function unlink({ state }: Frames, frame: number): void {
  const next = state[wordOf(frame, NEXT)];
  const previous = state[wordOf(frame, PREV)];
  state[wordOf(previous - 1, NEXT)] = next;
  state[wordOf(next - 1, PREV)] = previous;
}

export function firstEvictable(frames: Frames): number {
  let frame = after(frames, END);
  while (!frames.isEvictable(frame)) frame = after(frames, frame);
  return frame;
}
