/** "1 byte", "2 bytes", "1,000 bytes". */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${count.toLocaleString("en-US")} ${count === 1 ? noun : plural}`;
}

/** Text from a program, made safe for a terminal: control characters are spelled out. */
export function printable(text: string): string {
  return text.replace(
    /[^\t\P{Cc}]/gu,
    (character) => `\\x${character.charCodeAt(0).toString(16).padStart(2, "0")}`,
  );
}

/** As `printable`, for text that has line ends of its own, such as a compiler's quotations. */
export function printableLines(text: string): string {
  return text.split("\n").map(printable).join("\n");
}

/** "a 16-byte", "an 8-byte". */
export function sized(bytes: number): string {
  return `${/^(8|1[18](\d{3})*$)/.test(String(bytes)) ? "an" : "a"} ${bytes}-byte`;
}
