/** The commands whose speed matters most. The build gives each a bundle of its own name, and all of them `commands`. */
export const BUNDLED_ALONE: readonly string[] = ["run", "replay"];
