import { once } from "node:events";
import { connect } from "node:net";
import { describe, expect, test } from "vitest";
import { FAREWELL, ROOT, xinuMem } from "../../../support/command.ts";
import { installed } from "../../../support/installed.ts";
import { serve } from "./debug.ts";

const HELLO = 'process main(void) { kprintf("hello\\n"); return OK; }';

function packet(body) {
  const sum = [...body].reduce((total, character) => total + character.charCodeAt(0), 0) % 256;
  return `$${body}#${sum.toString(16).padStart(2, "0")}`;
}

test("a TypeScript program is refused", () => {
  const { status, stderr } = xinuMem(ROOT, ["run", "examples/tour.ts", "--gdb", "0"]);
  expect([status, stderr]).toEqual([2, expect.stringContaining("--gdb needs a C program")]);
});

describe.skipIf(!installed("gcc"))("the connection", () => {
  test("a port that is in use, or is no port, is bad usage", async () => {
    const { folder, port } = await serve(HELLO, ["--keep-elf", "kept.elf"]);
    for (const [value, message] of [
      [port, `cannot listen on port ${port}: it is in use`],
      [65536, "--gdb takes a port"],
    ]) {
      const { status, stderr } = xinuMem(folder, ["run", "main.c", "--gdb", `${value}`]);
      expect([status, stderr]).toEqual([2, expect.stringContaining(`error: ${message}`)]);
    }
  });

  test("malformed packets are refused, and the run outlives the connection", async () => {
    const server = await serve(HELLO);
    const silent = connect(server.port, "127.0.0.1").end();
    await once(silent, "close");

    const socket = connect(server.port, "127.0.0.1").setEncoding("latin1");
    let heard = "";
    socket.on("data", (text) => {
      heard += text;
    });
    const refused = ["mzz,4", "mf0000000,4", "M100000,4:00", "G00", "Hg63", "Z0,", "vCont;x", "vCont;s:63"];
    for (const [sent, reply] of [
      ["noise$g#00", "-"],
      [`$${"a".repeat(20_000)}`, "-"],
      [`$cut short${packet("nonsense")}`, `+${packet("")}`],
      ["-", packet("")],
      ...refused.map((body) => [packet(body), `+${packet("E01")}`]),
      [packet("?"), `+${packet("T05thread:2;")}`],
    ]) {
      heard = "";
      socket.write(sent);
      await expect.poll(() => heard, { timeout: 30_000, interval: 5 }).toBe(reply);
    }
    socket.destroy();
    const { status, stdout, stderr } = await server.ended;
    expect([status, stdout]).toEqual([0, `hello\n${FAREWELL}`]);
    expect(stderr).toContain("the connection to gdb is lost");
  });
});
