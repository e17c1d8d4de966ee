/** What `act` returns, or undefined if it throws: for a file or a process that may be missing, or go at any moment. */
export function unlessFailing<T>(act: () => T): T | undefined {
  try {
    return act();
  } catch {
    return undefined;
  }
}
