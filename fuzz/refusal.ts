import { UsageError } from "../tools/base/usage-error.ts";

/** A UsageError is a proper end to a case. Any other exception is our bug, and is thrown on. */
export function refusal(error: unknown): "refused" {
  if (error instanceof UsageError) return "refused";
  throw error;
}

export function orRefused<Result>(act: () => Result): Result | "refused" {
  try {
    return act();
  } catch (error) {
    return refusal(error);
  }
}
