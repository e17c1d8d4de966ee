/* hexdump.c - memory, printed 16 bytes to a line */
#include <debug.h>
#include "../lib/library.h"

#define ROW_BYTES	16
#define GROUP_BYTES	8

REPLACEABLE void hexdump(void *block, uint32 length, bool8 with_text)
{
	for (uint32 done = 0; done < length; done += ROW_BYTES) {
		byte *row = (byte *)block + done;
		uint32 count = length - done < ROW_BYTES ? length - done : ROW_BYTES;

		printf("%08x ", row);
		for (uint32 i = 0; i < count; i++)
			printf(i % GROUP_BYTES == 0 ? " %02x " : "%02x ", row[i]);
		for (uint32 missing = 0; missing < ROW_BYTES - count; missing++)
			printf(missing == GROUP_BYTES ? "    " : "   ");
		if (with_text == TRUE) {
			printf(" |");
			for (uint32 i = 0; i < count; i++)
				printf("%c", row[i] >= ' ' && row[i] <= '~' ? row[i] : '.');
			printf("|");
		}
		printf("\n");
	}
}
