// The package's API. `runFiles` is apart from the rest because it hands the rest to the programs that it loads.
export * from "./api.ts";
export { type FileOptions, runFiles } from "./run-files.ts";
