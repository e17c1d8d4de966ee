// The checks on a policy, which the kernel and `replay` both make.
import type { Frames, NamedPolicy } from "./policy.ts";

/** A policy has broken its contract. A user's may have a bug, and ours keep state that a program can overwrite. */
class PolicyError extends Error {}

/** How often a policy may ask about a frame in one call. The longest honest sweep is nth-chance's, of one lap for each chance. */
export function mostQuestions({ count, settings }: Frames): number {
  return 1_000_000 + (settings.chances + 64) * 16 * count;
}

export function noSuchFrame({ count }: Frames, frame: number): Error {
  return new PolicyError(`it asked about frame ${frame}, and the frames are 0 to ${count - 1}`);
}

export function endlessSweep(): Error {
  return new PolicyError("it goes round and round without choosing a victim");
}

export function describeFailure({ name }: NamedPolicy, thrown: unknown): string {
  return `the policy ${name} failed: ${thrown instanceof PolicyError ? thrown.message : `it threw ${String(thrown)}`}`;
}

/** Returns the frame that a policy has chosen, if it is one that may be evicted. */
export function checkVictim(frames: Frames, frame: number): number {
  if (!Number.isInteger(frame) || frame < 0 || frame >= frames.count)
    throw new PolicyError(
      `its victim was ${typeof frame === "string" ? `"${frame}"` : frame}, and the frames are 0 to ${frames.count - 1}`,
    );
  if (!frames.isEvictable(frame))
    throw new PolicyError(`its victim was frame ${frame}, for which isEvictable is false`);
  return frame;
}
