// A binary heap of frames in a policy's state. The least key is on top, and of equal keys the first inserted.
import { type Frames, wordOf } from "./policy.ts";

/** The heap's single words. */
const SIZE = 0;
const CLOCK = 1;
const IS_UNSORTED = 2;
/** The word of each frame that says where it is in the heap. */
const PLACE = 0;
/** The words of each place in the heap. */
const HOLDER = 1;
const KEY = 2;
const STAMP = 3;

/** Its key is 0. */
export function insert({ state }: Frames, frame: number): void {
  put(state, state[SIZE], frame, 0, ++state[CLOCK]);
  rise(state, state[SIZE]++);
}

export function remove({ state }: Frames, frame: number): void {
  const place = state[wordOf(frame, PLACE)];
  if (place === --state[SIZE]) return;
  swap(state, place, state[SIZE]);
  sink(state, rise(state, place));
}

export function keyOf({ state }: Frames, frame: number): number {
  return state[wordOf(state[wordOf(frame, PLACE)], KEY)];
}

export function raiseKey({ state }: Frames, frame: number, key: number): void {
  const place = state[wordOf(frame, PLACE)];
  state[wordOf(place, KEY)] = key;
  sink(state, place);
}

/** Changes every key. The heap is not put back in order until its top is wanted. */
export function rekey(frames: Frames, newKey: (frames: Frames, frame: number, key: number) => number): void {
  const { state } = frames;
  for (let place = 0; place < state[SIZE]; place++)
    state[wordOf(place, KEY)] = newKey(frames, state[wordOf(place, HOLDER)], state[wordOf(place, KEY)]);
  state[IS_UNSORTED] = 1;
}

export function leastEvictable(frames: Frames): number {
  const { state, count } = frames;
  if (state[IS_UNSORTED])
    for (let place = Math.min(state[SIZE], count) >> 1; place >= 0; place--) sink(state, place);
  state[IS_UNSORTED] = 0;
  return state[wordOf(leastFrom(frames, 0), HOLDER)];
}

/** The place of the least evictable frame at or below a place, or -1. Pinned frames are few, so this is short. */
function leastFrom(frames: Frames, place: number): number {
  const { state } = frames;
  if (place >= state[SIZE]) return -1;
  if (frames.isEvictable(state[wordOf(place, HOLDER)])) return place;
  const left = leastFrom(frames, 2 * place + 1);
  const right = leastFrom(frames, 2 * place + 2);
  return left < 0 || (right >= 0 && precedes(state, right, left)) ? right : left;
}

/** Returns the place where it stops. */
function rise(state: Int32Array, start: number): number {
  let place = start;
  for (; place > 0 && precedes(state, place, (place - 1) >> 1); place = (place - 1) >> 1)
    swap(state, place, (place - 1) >> 1);
  return place;
}

function sink(state: Int32Array, start: number): void {
  let place = start;
  for (let child = 2 * place + 1; place >= 0 && child < state[SIZE]; child = 2 * place + 1) {
    if (child + 1 < state[SIZE] && precedes(state, child + 1, child)) child++;
    if (!precedes(state, child, place)) return;
    swap(state, place, child);
    place = child;
  }
}

function swap(state: Int32Array, one: number, other: number): void {
  const frame = state[wordOf(one, HOLDER)];
  const key = state[wordOf(one, KEY)];
  const stamp = state[wordOf(one, STAMP)];
  put(state, one, state[wordOf(other, HOLDER)], state[wordOf(other, KEY)], state[wordOf(other, STAMP)]);
  put(state, other, frame, key, stamp);
}

function put(state: Int32Array, place: number, frame: number, key: number, stamp: number): void {
  state[wordOf(frame, PLACE)] = place;
  state[wordOf(place, HOLDER)] = frame;
  state[wordOf(place, KEY)] = key;
  state[wordOf(place, STAMP)] = stamp;
}

/** Stamps wrap round, so they are compared by their difference. */
function precedes(state: Int32Array, one: number, other: number): boolean {
  const difference = state[wordOf(one, KEY)] - state[wordOf(other, KEY)];
  return (difference || (state[wordOf(one, STAMP)] - state[wordOf(other, STAMP)]) | 0) < 0;
}
