// The least that a replay in JavaScript must do: Node reads a trace and looks at each byte once.
import { statSync } from "node:fs";
import { peerTrial, type Trial } from "../measure.ts";

/** It prints the count of bytes. The sum is kept in a global, so that the loop cannot be optimised away. */
const READER = `
  const { openSync, readSync } = require("fs");
  const file = openSync(process.argv[1]), chunk = Buffer.alloc(65536);
  function sumOf(length) {
    let sum = 0;
    for (let i = 0; i < length; i++) sum += chunk[i];
    return sum;
  }
  let bytes = 0;
  for (let length; (length = readSync(file, chunk)) > 0; bytes += length) globalThis.sum = sumOf(length);
  console.log(String(bytes));`;

export function reader(file: string): Trial {
  return peerTrial(process.execPath, ["-e", READER, file], `${statSync(file).size}\n`);
}
