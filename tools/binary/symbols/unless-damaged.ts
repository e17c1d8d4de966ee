import { UsageError } from "../../base/usage-error.ts";

/** What `read` returns, or undefined if it finds the file damaged: a poorer backtrace beats none. */
export function unlessDamaged<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    if (error instanceof UsageError) return undefined;
    throw error;
  }
}
