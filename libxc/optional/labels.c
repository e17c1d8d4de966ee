/* labels.c - more names for the parts of a program. Only their addresses mean anything */

#define LABEL(name, section, flags, code) \
	asm(".pushsection .xinu." section ", " flags "\n.weak " #name "\n" #name ":\n" code "\n.popsection");

/* Real Xinu boots at start, the first of its code. Ours does not, so a call of it stops at once. */
LABEL(start, "text", "\"ax\", @progbits", "ud2; .balign 4")
LABEL(_etext, "etext", "\"ax\", @progbits", "")
LABEL(_edata, "edata", "\"aw\", @progbits", "")
LABEL(_end, "end", "\"aw\", @nobits", "")
