/** The commands whose speed matters most. Each has a bundle of its own name, and the others share `commands`. */
export const BUNDLED_ALONE: readonly string[] = ["run", "replay"];
