// Runs the campaigns, and prints how their cases ended. `make fuzz` starts it.
import { Argument, Command } from "commander";
import { counted } from "../tools/base/text/wording.ts";
import { parseNumber } from "../tools/cli/values.ts";
import { CAMPAIGNS, type CampaignName } from "./campaigns.ts";
import { Watchdog } from "./watchdog.ts";

const NAMES = Object.keys(CAMPAIGNS) as CampaignName[];

const command = new Command("fuzz")
  .addArgument(new Argument("[campaign...]", "by default, all").choices(NAMES))
  .option("--seconds <n>", "the time for each campaign", parseNumber, 60)
  .option("--count <n>", "the number of cases for each campaign, in place of a time", parseNumber)
  .option("--seed <n>", "the first seed", parseNumber, Math.floor(Math.random() * 1e9))
  .option("--patience <seconds>", "a case that takes longer has hung", parseNumber, 30)
  .parse();
const options = command.opts<{ seconds: number; count?: number; seed: number; patience: number }>();

const watchdog = new Watchdog(options.patience);

async function runCampaign(campaign: CampaignName): Promise<void> {
  const deadline = Date.now() + options.seconds * 1000;
  const endings = new Map<string, number>();
  const shown = new Set<string>();
  let cases = 0;
  while (options.count === undefined ? Date.now() < deadline : cases < options.count) {
    const seed = options.seed + cases++;
    const verdict = await watchdog.judge({ campaign, seed });
    const ending = "ending" in verdict ? verdict.ending : "FAILED";
    endings.set(ending, (endings.get(ending) ?? 0) + 1);
    if ("ending" in verdict) continue;

    process.exitCode = 1;
    console.log(`FAILED; to replay it: npx tsx fuzz/main.ts ${campaign} --seed ${seed} --count 1`);
    // One bug fails many cases, which differ only in their numbers.
    const kind = verdict.failure.replace(/\b\d\w*/g, "");
    console.log(shown.has(kind) ? `  ${verdict.failure.split("\n")[0]}` : verdict.failure);
    shown.add(kind);
  }
  const tally = [...endings].sort(([, a], [, b]) => b - a).map(([ending, count]) => `${count} ${ending}`);
  console.log(`${campaign}: ${counted(cases, "case")} from seed ${options.seed}: ${tally.join(", ")}`);
}

for (const campaign of command.args.length > 0 ? (command.args as CampaignName[]) : NAMES)
  await runCampaign(campaign);
watchdog.close();
