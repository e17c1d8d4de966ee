// A TCP connection that can be waited on. The machine stops in the middle of a call, where Node's event
// loop is out of reach, so a worker thread holds the socket and passes its bytes on.
import { once } from "node:events";
import type { AddressInfo, Socket } from "node:net";
import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from "node:worker_threads";
import { UsageError } from "../../base/usage-error.ts";

export const LOOPBACK = "127.0.0.1";
const CLOSE_WAIT_MS = 2000;

interface RelayData {
  readonly host: string;
  readonly port: number;
  /** Carries text both ways, a character for each byte. Null is the end of the connection. */
  readonly channel: MessagePort;
  /** Counts the messages that the relay has sent. */
  readonly sent: Int32Array;
}

export class Link {
  closed = false;
  private received = 0;

  private constructor(
    readonly port: number,
    private readonly channel: MessagePort,
    private readonly sent: Int32Array,
  ) {}

  /** Listens on loopback. Port 0 is any that is free. */
  static async listen(port: number): Promise<Link> {
    const { port1: ours, port2: channel } = new MessageChannel();
    const sent = new Int32Array(new SharedArrayBuffer(4));
    const workerData: RelayData = { host: LOOPBACK, port, channel, sent };
    const source = `(${relay})(require("node:net"), require("node:worker_threads"))`;
    const worker = new Worker(source, { eval: true, workerData, transferList: [channel] });
    const [result] = (await once(worker, "message")) as [number | string];
    worker.unref();
    if (typeof result === "number") return new Link(result, ours, sent);
    const reason = { EADDRINUSE: "it is in use", EACCES: "permission is denied" }[result] ?? result;
    throw new UsageError(`cannot listen on port ${port}: ${reason}; --gdb 0 picks a free port`);
  }

  /** The next bytes, or "" if the connection has ended or none came in time. */
  read(waitMs: number): string {
    if (this.closed) return "";
    // A wake-up may be the late one for a message that has been read already.
    while (Atomics.load(this.sent, 0) === this.received)
      if (Atomics.wait(this.sent, 0, this.received, waitMs) === "timed-out") return "";
    this.received++;
    const text = receiveMessageOnPort(this.channel)?.message as string | null;
    this.closed = text === null;
    return text ?? "";
  }

  write(text: string): void {
    this.channel.postMessage(text);
  }

  /** Returns once what was written has gone out. */
  close(): void {
    this.channel.postMessage(null);
    while (this.read(CLOSE_WAIT_MS) !== "");
    this.closed = true;
  }
}

/** The worker's whole program. It is sent as text, so it can use nothing else in this file. */
function relay(net: typeof import("node:net"), threads: typeof import("node:worker_threads")): void {
  const { host, port, channel, sent } = threads.workerData as RelayData;
  const main = {
    tell(text: string | null): void {
      channel.postMessage(text);
      Atomics.add(sent, 0, 1);
      Atomics.notify(sent, 0);
    },
  };
  let client: Socket | undefined;
  const server = net.createServer({ noDelay: true }, (socket) => {
    socket.setEncoding("latin1");
    socket.on("error", () => socket.destroy());
    socket.on("close", () => socket === client && main.tell(null));
    // The first to speak is the debugger: a connection that only tests the port does not use it up.
    socket.on("data", (text: string) => {
      if (client === undefined) server.close();
      client ??= socket;
      if (socket === client) main.tell(text);
      else socket.destroy();
    });
  });
  channel.on("message", (text: string | null) => {
    if (text !== null) client?.write(text, "latin1");
    else if (client) client.destroySoon();
    else main.tell(null);
  });
  server.on("error", (error: NodeJS.ErrnoException) => threads.parentPort?.postMessage(error.code));
  server.listen(port, host, () => threads.parentPort?.postMessage((server.address() as AddressInfo).port));
}
