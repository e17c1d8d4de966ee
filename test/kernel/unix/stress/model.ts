// What memory should hold, with no frames, tables or swap: a page is a few words, and fork copies them.

/** The words of each page that the test uses. */
export const WORDS = [0, 2048, 4092];

/** A word is the list of values that it may have. It has two if a process was killed while changing it. */
export const zeros = () => WORDS.map(() => [0]);

export class FileModel {
  /** The process that is in the middle of an operation on it. */
  holder = undefined;
  mayBeShort = false;

  constructor(name, pages) {
    this.name = name;
    this.pages = Array.from({ length: pages }, (_, page) =>
      WORDS.map((offset) => [page * 4096 + offset + 1]),
    );
  }

  get bytes() {
    const bytes = Buffer.alloc(this.pages.length * 4096);
    for (const [page, words] of this.pages.entries())
      for (const [word, [value]] of words.entries()) bytes.writeUInt32LE(value, page * 4096 + WORDS[word]);
    return bytes;
  }
}

export class PageModel {
  /** `words` may be another's too. A private page takes its own at the first write. */
  constructor({ words, shared, file, protection }) {
    Object.assign(this, { words, shared, file, protection });
  }

  write(word, value) {
    if (!this.shared) Object.assign(this, { words: [...this.words], file: undefined });
    this.words[word] = [value];
  }
}

/** By page address. */
export function forked(space) {
  return new Map([...space].map(([address, page]) => [address, new PageModel(page)]));
}
