// Serves a command line that names no command, such as `xinu-mem --help`. It knows every command's flags, but
// runs none.

import { addBootCommand } from "../boot-flags.ts";
import { addExerciseCommand } from "../exercise-flags.ts";
import { addExperimentCommand } from "../experiment-flags.ts";
import { addInspectCommand } from "../inspect-flags.ts";
import { main } from "../main.ts";
import { addReplayCommand } from "../replay-flags.ts";
import { addRunCommand } from "../run-flags.ts";
import { addTestCommand } from "../test-flags.ts";

main((program) => {
  addRunCommand(program);
  addBootCommand(program);
  addReplayCommand(program);
  addInspectCommand(program);
  addTestCommand(program);
  addExerciseCommand(program);
  addExperimentCommand(program);
});
