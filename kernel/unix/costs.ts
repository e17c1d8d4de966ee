// Steps charged for work whose amount varies, so that experiments can measure it.

/** For each word copied between pages, or between a page and a buffer. */
export const WORD_COPY_STEPS = 1;
/** For each region that fork copies. */
export const REGION_STEPS = 200;
/** For each table entry that fork write-protects, and each page that the daemon looks at. */
export const ENTRY_STEPS = 10;
