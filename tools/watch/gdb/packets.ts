// The framing of gdb's remote protocol: `$body#checksum`, answered by + or -, and a bare Ctrl-C.
import type { Link } from "./link.ts";

export const MOST_PACKET_BYTES = 0x4000;
const CTRL_C = "\x03";
const CHECKSUM_DIGITS = 2;

export class Packets {
  acknowledging = true;
  /** What has arrived and is not yet a whole packet. */
  private input = "";
  private lastSent = "";

  constructor(private readonly link: Link) {}

  /** Waits for a sound packet, and returns its body; or nothing, if the connection ends. */
  receive(): string | undefined {
    for (;;) {
      const body = this.take();
      if (body !== undefined || this.link.closed) return body;
      this.input += this.link.read(Infinity);
    }
  }

  send(body: string): void {
    this.lastSent = `$${body}#${hexByte(checksum(body))}`;
    this.link.write(this.lastSent);
  }

  /** Whether Ctrl-C has come. It is all that gdb may send to a running program, so the rest is dropped. */
  interrupted(): boolean {
    const text = this.input + this.link.read(0);
    this.input = "";
    return text.includes(CTRL_C);
  }

  private take(): string | undefined {
    for (;;) {
      const start = this.input.indexOf("$");
      if (this.discard(start < 0 ? this.input.length : start).includes("-")) this.link.write(this.lastSent);
      const end = this.input.indexOf("#");
      if (end < 0 && this.input.length > MOST_PACKET_BYTES) {
        this.input = "";
        this.link.write("-");
      }
      if (end < 0 || this.input.length <= end + CHECKSUM_DIGITS) return undefined;

      // A second $ means that the packet before it was cut short.
      const body = this.input.slice(this.input.lastIndexOf("$", end) + 1, end);
      const digits = this.discard(end + 1 + CHECKSUM_DIGITS).slice(-CHECKSUM_DIGITS);
      const sound = digits.toLowerCase() === hexByte(checksum(body));
      if (this.acknowledging || !sound) this.link.write(sound ? "+" : "-");
      if (sound) return body;
    }
  }

  private discard(count: number): string {
    const discarded = this.input.slice(0, count);
    this.input = this.input.slice(count);
    return discarded;
  }
}

export function hexByte(value: number): string {
  return value.toString(16).padStart(2, "0");
}

export function hexText(text: string): string {
  return Buffer.from(text).toString("hex");
}

function checksum(body: string): number {
  return Buffer.from(body, "latin1").reduce((sum, byte) => (sum + byte) & 0xff, 0);
}
