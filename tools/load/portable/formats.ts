// Finds printf conversions that Xinu does not have. It echoes such a letter, and takes no argument for it.

/** Comments, string and character literals, names, and the punctuation that ends an argument. */
const TOKEN = /\/\*.*?\*\/|\/\/[^\n]*|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\w+|[(),;]/gs;
const CONVERSION = /%%|%-?0?(?:\*|\d*)(?:\.(?:\*|\d*))?([-+ #\d.]*[lhzjtL]*[a-zA-Z]|.?)/g;
const KNOWN = /^[csduoxXb]$/;

/** One line for each. `printsLongs` is for a course whose formats know `%ld`. */
export function unportableFormats(file: string, source: string, printsLongs: boolean): string[] {
  const warnings: string[] = [];
  /** The printf whose format has yet to end, and whether it has begun. */
  let call: { name: string; begun: boolean } | undefined;
  for (const { 0: token, index } of source.matchAll(TOKEN)) {
    if (/printf$/.test(token) && /^\w+$/.test(token)) call = { name: token, begun: false };
    else if (token === ";" || (call?.begun && ",)".includes(token))) call = undefined;
    if (!call || !token.startsWith('"')) continue;

    call.begun = true;
    for (const [conversion, letters = "c"] of token.slice(1, -1).matchAll(CONVERSION)) {
      // A program's own wrapper, such as sync_printf, is taken to end in kprintf.
      const isFloat = letters === "f" && !/^[fs]?printf$/.test(call.name);
      if (letters === "" || isFloat || KNOWN.test(printsLongs ? letters.replace(/^l/, "") : letters))
        continue;
      const line = source.slice(0, index).split("\n").length;
      warnings.push(
        `${file}:${line}: warning: Xinu's ${call.name} has no ${conversion}${adviceFor(letters)}`,
      );
    }
  }
  return warnings;
}

function adviceFor(letters: string): string {
  if (/^[lz][duoxX]$/.test(letters)) return `; write %${letters[1]}, since all are 32 bits`;
  if (letters === "i") return "; write %d";
  if (letters === "p") return "; write 0x%08x";
  return letters === "f" ? "; only kprintf has" : "";
}
