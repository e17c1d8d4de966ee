/* input.c - characters and lines, read through the getc system call */
#include "../lib/library.h"

HELPER
int32 character_from(int32 device)
{
	int32 c = getc(device);

	return c < 0 ? EOF : c;
}

REPLACEABLE int32 fgetc(int device)
{
	return character_from(device);
}

REPLACEABLE int32 getchar(void)
{
	return character_from(stdin);
}

REPLACEABLE char *fgets(char *buffer, int32 size, int32 device)
{
	int32 length = 0, c = 0;

	while (length < size - 1 && c != '\n' && c != '\r' && (c = character_from(device)) != EOF)
		buffer[length++] = c;
	if (c == EOF && length == 0)
		return NULL;
	buffer[length] = NULLCH;
	return buffer;
}
