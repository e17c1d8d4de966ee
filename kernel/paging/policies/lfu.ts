import { LFU } from "../../include/constants.ts";
import { after, before, END, firstEvictable, insertAfter, unlink } from "./frame-list.ts";
import { type Frames, type NamedPolicy, wordOf } from "./policy.ts";

/** LFU's single words. A link to a free run is its number plus 1. */
const FIRST_FREE = 0;
const RUNS_MADE = 1;
/** The words of each frame, after the two that the list takes. */
const USES = 2;
const RUN = 3;
/** The words of each run. */
const RUN_END = 4;
const NEXT_FREE = 5;

/**
 * Evicts the page with the fewest uses since it was loaded, and of those the least recently used. A list is
 * kept in that order, so pages with equal uses lie together, in a run. A use moves a page to the end of
 * the next run, or starts a new one, and nothing is ever searched for.
 */
export const lfu: NamedPolicy = {
  name: "lfu",
  id: LFU,
  hasHand: false,
  legend: "count of uses",
  conventions: (): string => "ties go to the least recently used; a count ends with its page's eviction",
  removed: leave,
  victim: firstEvictable,

  loaded(frames: Frames, frame: number): void {
    enter(frames, frame, 0, END);
  },

  referenced(frames: Frames, frame: number): void {
    const uses = (usesOf(frames, frame) + 1) | 0;
    const end = endOfRun(frames, frame);
    const previous = end === frame ? before(frames, frame) : end;
    const isAlone = end === frame && !has(frames, previous, usesOf(frames, frame));
    if (isAlone && !has(frames, after(frames, frame), uses)) frames.state[wordOf(frame, USES)] = uses;
    else {
      leave(frames, frame);
      enter(frames, frame, uses, previous);
    }
  },

  annotate: (frames: Frames, frame: number): string => `${usesOf(frames, frame)}`,
};

/** Puts a frame last among its equals. `lesser` is the last frame with fewer uses. */
function enter(frames: Frames, frame: number, uses: number, lesser: number): void {
  const { state } = frames;
  const next = after(frames, lesser);
  const hasEquals = has(frames, next, uses);
  const run = hasEquals ? state[wordOf(next, RUN)] : newRun(frames);
  insertAfter(frames, hasEquals ? endOfRun(frames, next) : lesser, frame);
  state[wordOf(frame, USES)] = uses;
  state[wordOf(frame, RUN)] = run;
  state[wordOf(run, RUN_END)] = frame;
}

function leave(frames: Frames, frame: number): void {
  const { state } = frames;
  const run = state[wordOf(frame, RUN)];
  const previous = before(frames, frame);
  unlink(frames, frame);
  if (state[wordOf(run, RUN_END)] !== frame) return;
  if (has(frames, previous, usesOf(frames, frame))) state[wordOf(run, RUN_END)] = previous;
  else {
    state[wordOf(run, NEXT_FREE)] = state[FIRST_FREE];
    state[FIRST_FREE] = run + 1;
  }
}

function newRun({ state }: Frames): number {
  if (state[FIRST_FREE] === 0) return state[RUNS_MADE]++;
  const run = state[FIRST_FREE] - 1;
  state[FIRST_FREE] = state[wordOf(run, NEXT_FREE)];
  return run;
}

function endOfRun({ state }: Frames, frame: number): number {
  return state[wordOf(state[wordOf(frame, RUN)], RUN_END)];
}

function has(frames: Frames, frame: number, uses: number): boolean {
  return frame !== END && usesOf(frames, frame) === uses;
}

function usesOf({ state }: Frames, frame: number): number {
  return state[wordOf(frame, USES)];
}
