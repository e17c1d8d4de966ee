import type { Console } from "../console.ts";

/** The end of a serial line at which someone types. */
export interface Keyboard {
  /** Whether the kernel has taken all that it was sent. */
  readonly isDrained: boolean;
  readonly interruptsOnInput: boolean;
  receive(byte: number): void;
}

/** The user's terminal. It shows what any serial port sends, and types into the one that last sent something. */
export class Terminal {
  /** How many times the kernel has looked for input, or for room to send, on the port that is in use. */
  polls = 0;
  port: Keyboard | undefined;
  /** Told of each byte that is shown. */
  onOutput: ((byte: number) => void) | undefined;

  constructor(private readonly console: Console) {}

  /** The first port is in use until another sends. */
  connect(port: Keyboard): void {
    this.port ??= port;
  }

  show(byte: number, from: Keyboard): void {
    this.port = from;
    this.console.put(byte);
    this.onOutput?.(byte);
  }
}
