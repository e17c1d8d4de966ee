import { type Config, XINU_DEFAULTS } from "../../kernel/core/config.ts";
import { UNIX_DEFAULTS } from "../../kernel/unix/settings.ts";

export const DEFAULT_CONFIG: Config = { ...XINU_DEFAULTS, ...UNIX_DEFAULTS };
