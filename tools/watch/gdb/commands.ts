// The packets that gdb sends to a stopped machine, and their replies.

import type { Pid } from "../../../kernel/include/types.ts";
import { printable } from "../../base/text/wording.ts";
import { lengthOf } from "../../state/tables.ts";
import type { LiveTarget } from "../../state/target.ts";
import { pidOfThread, processesWithCode, threadOf } from "../../state/threads.ts";
import type { Activities } from "../activities.ts";
import type { Execution, Resumption, Stop } from "./execution.ts";
import { readMemory, writeMemory } from "./memory.ts";
import { hexByte, hexText, MOST_PACKET_BYTES } from "./packets.ts";
import { REGISTER_BYTES, readRegisters, writeRegisters } from "./registers.ts";
import type { WatchKind } from "./watchpoints.ts";

const OK = "OK";
const ERROR = "E01";
const UNSUPPORTED = "";

const FEATURES = `PacketSize=${MOST_PACKET_BYTES.toString(16)};QStartNoAckMode+;qXfer:features:read+;swbreak+;hwbreak+`;
/** Without the second part, gdb would take the program for one of its host's. */
const TARGET = "<target><architecture>i386</architecture><osabi>none</osabi></target>";
const WATCH_KINDS: Readonly<Record<string, WatchKind>> = { 2: "watch", 3: "rwatch", 4: "awatch" };

const NUMBER = "([0-9a-fA-F]{1,8})";
const BYTES = "((?:[0-9a-fA-F]{2})*)";
const THREAD = "(-1|[0-9a-fA-F]{1,8})";
const ACTION = new RegExp(`^([cs]|[CS][0-9a-fA-F]{2})(?::${THREAD})?$`);

/** A reply, or the order to run. */
type Answer = string | Resumption;
/** How a packet starts, the pattern of the rest, and what to do with the groups of that pattern. */
type Command = [name: string, rest: string, answer: (...fields: string[]) => Answer];

export class Commands {
  /** The thread whose registers and memory gdb means. */
  private selected: Pid;

  private readonly table: readonly Command[] = [
    ["?", "", (): string => this.stopReply()],
    ["qSupported", ".*", (): string => FEATURES],
    ["qXfer:features:read:", `target\\.xml:${NUMBER},${NUMBER}`, describeTarget],
    // We started the program, so leaving gdb kills it.
    ["qAttached", ".*", (): string => "0"],
    ["qfThreadInfo", "", (): string => this.listThreads()],
    ["qsThreadInfo", "", (): string => "l"],
    ["qThreadExtraInfo,", NUMBER, (id): string => this.describe(parsePid(id))],
    ["T", NUMBER, (id): string => (this.threads().includes(parsePid(id)) ? OK : ERROR)],
    ["Hg", THREAD, (id): string => this.select(parsePid(id))],
    ["Hc", THREAD, (): string => OK],
    ["g", "", (): string => readRegisters(this.target, this.selected).toString("hex")],
    ["G", BYTES, (bytes): string => this.writeRegisters(Buffer.from(bytes, "hex"))],
    ["m", `${NUMBER},${NUMBER}`, (at, length): string => this.read(parseHex(at), parseHex(length))],
    [
      "M",
      `${NUMBER},${NUMBER}:${BYTES}`,
      (at, length, bytes): string => this.write(parseHex(at), parseHex(length), Buffer.from(bytes, "hex")),
    ],
    ["Z", `([0-4]),${NUMBER},${NUMBER}`, (...fields): string => this.setPoint(true, fields)],
    ["z", `([0-4]),${NUMBER},${NUMBER}`, (...fields): string => this.setPoint(false, fields)],
    ["vCont?", "", (): string => "vCont;c;C;s;S"],
    ["vCont;", "(.*)", (actions): Answer => this.resumption(actions.split(";"))],
    ["c", "", (): Resumption => ({})],
    ["s", "", (): Resumption => ({ stepping: this.selected })],
  ];

  constructor(
    private readonly target: LiveTarget,
    private readonly execution: Execution,
    private readonly activities: Activities,
    private stop: Stop,
  ) {
    this.selected = stop.pid;
  }

  stoppedAt(stop: Stop): void {
    this.stop = stop;
    this.selected = stop.pid;
  }

  stopReply(): string {
    const { signal, pid, cause = "" } = this.stop;
    return `T${hexByte(signal)}${cause}thread:${hexThread(pid)};`;
  }

  answer(packet: string): Answer {
    const command = this.table.find(([name]) => packet.startsWith(name));
    if (!command) return UNSUPPORTED;
    const [name, rest, answer] = command;
    const match = new RegExp(`^${rest}$`).exec(packet.slice(name.length));
    return match ? answer(...match.slice(1)) : ERROR;
  }

  /** A process that has just ended stays while the stop is its own. */
  private threads(): Pid[] {
    return [...new Set([...processesWithCode(this.target), this.stop.pid])];
  }

  /** gdb asks for the list when it is about to show a stop, and not at those that it handles itself. */
  private listThreads(): string {
    this.execution.shownToUser();
    return `m${this.threads().map(hexThread).join()}`;
  }

  private describe(pid: Pid): string {
    if (!this.threads().includes(pid)) return ERROR;
    if (lengthOf(this.target.layout, "proctab") === 0) return hexText("the kernel");
    return hexText(
      processesWithCode(this.target).includes(pid) ? printable(this.activities.describe(pid)) : "has ended",
    );
  }

  private select(pid: Pid): string {
    if (pid >= 0 && !this.threads().includes(pid)) return ERROR;
    this.selected = pid >= 0 ? pid : this.stop.pid;
    return OK;
  }

  private writeRegisters(bytes: Buffer): string {
    if (bytes.length !== REGISTER_BYTES) return ERROR;
    if (this.stop.midway && this.selected === this.target.currentPid) return ERROR;
    writeRegisters(this.target, this.selected, bytes);
    return OK;
  }

  private read(address: number, length: number): string {
    const most = Math.min(length, MOST_PACKET_BYTES / 2, 2 ** 32 - address);
    return readMemory(this.target, this.selected, address, most).toString("hex") || ERROR;
  }

  private write(address: number, length: number, bytes: Buffer): string {
    if (bytes.length !== length || address + length > 2 ** 32) return ERROR;
    return writeMemory(this.target, this.selected, address, bytes) ? OK : ERROR;
  }

  private setPoint(wanted: boolean, [type, at, length]: string[]): string {
    const { breakpoints, watchpoints } = this.execution;
    const kind = WATCH_KINDS[type];
    if (kind) watchpoints[wanted ? "add" : "remove"](kind, parseHex(at), parseHex(length));
    else breakpoints[wanted ? "add" : "delete"](parseHex(at));
    return OK;
  }

  /** Xinu has no signals, so one that gdb passes on is dropped. */
  private resumption(actions: readonly string[]): Answer {
    let stepping: Pid | undefined;
    const named: Pid[] = [];
    for (const action of actions) {
      const [, verb, id = "-1"] = ACTION.exec(action) ?? [];
      const pid = parsePid(id);
      if (verb === undefined || (pid >= 0 && !this.threads().includes(pid))) return ERROR;
      if (/^s/i.test(verb)) stepping ??= pid >= 0 ? pid : this.selected;
      named.push(pid);
    }
    return { stepping, alone: named.length === 1 && named[0] >= 0 ? named[0] : undefined };
  }
}

function describeTarget(offset: string, length: string): string {
  const end = parseHex(offset) + parseHex(length);
  return `${end < TARGET.length ? "m" : "l"}${TARGET.slice(parseHex(offset), end)}`;
}

function parseHex(digits: string): number {
  return Number.parseInt(digits, 16);
}

/** The threads 0 and -1 leave the choice to us, and give -1. */
function parsePid(thread: string): Pid {
  return parseHex(thread) > 0 ? pidOfThread(parseHex(thread)) : -1;
}

function hexThread(pid: Pid): string {
  return threadOf(pid).toString(16);
}
