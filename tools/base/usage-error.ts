/** Bad usage or unreadable input. The command prints the message, and exits with status 2. */
export class UsageError extends Error {
  override name = "UsageError";
}
