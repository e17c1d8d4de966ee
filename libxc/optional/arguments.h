/* arguments.h - what the shell's commands share */
#include "../lib/library.h"

static inline shellcmd usage(char *form)
{
	fprintf(stderr, "usage: %s\n", form);
	return SHELL_ERROR;
}

/* Returns whether the whole word is a number that fits. After "0x", its base is 16. */
static inline bool8 parse_number(char *word, uint32 base, uint32 *number)
{
	if (word[0] == '0' && (word[1] == 'x' || word[1] == 'X')) {
		base = 16;
		word += 2;
	}
	*number = 0;
	do {
		char letter = *word | ('a' - 'A');
		uint32 digit = *word >= '0' && *word <= '9' ? *word - '0' : letter >= 'a' ? letter - 'a' + 10 : base;

		if (digit >= base || *number > (0xffffffff - digit) / base)
			return FALSE;
		*number = *number * base + digit;
	} while (*++word != NULLCH);
	return TRUE;
}
