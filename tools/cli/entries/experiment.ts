import { experimentCommand } from "../experiment-command.ts";
import { addExperimentCommand } from "../experiment-flags.ts";
import { exitingWith, main } from "../main.ts";

main((program) => addExperimentCommand(program).action(exitingWith(experimentCommand)));
