// The first few cases of each campaign. `make fuzz` runs them for longer, with a watchdog.
import { expect, test } from "vitest";
import { tryCase } from "../../fuzz/campaigns.ts";

test.each([
  ["code", 20, ["unknown-opcode", "step-limit"]],
  ["calls", 10, ["completed"]],
  ["tables", 10, ["completed", "corrupt-list"]],
  ["elf", 30, ["completed", "refused"]],
  ["dumps", 10, ["sound", "refused"]],
  ["real-dumps", 6, ["problems", "refused"]],
  ["traces", 60, ["pages", "refused"]],
  ["devices", 20, ["answered", "unsupported"]],
  ["system-code", 20, ["ran", "triple-fault"]],
  ["kernels", 30, ["completed", "refused"]],
])("each case of %s ends in a result or a diagnosis", async (campaign, count, expected) => {
  const endings = [];
  for (let seed = 1; seed <= count; seed++)
    endings.push(
      await tryCase({ campaign, seed }).catch((cause) => {
        throw new Error(`npx tsx fuzz/main.ts ${campaign} --seed ${seed} --count 1`, { cause });
      }),
    );
  // A campaign whose cases were all turned away at the door would prove nothing.
  expect(endings).toEqual(expect.arrayContaining(expected));
});
