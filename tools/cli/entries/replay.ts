import { exitingWith, main } from "../main.ts";
import { replayCommand } from "../replay-command.ts";
import { addReplayCommand } from "../replay-flags.ts";

main((program) => addReplayCommand(program).action(exitingWith(replayCommand)));
