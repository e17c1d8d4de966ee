/* string.h - bytes and strings. A negative count does what 0 does */
#ifndef XINU_MEM_STRING_H
#define XINU_MEM_STRING_H

/* Copies upward, a byte at a time. */
void	*memcpy(void *to, const void *from, int count);
void	*memset(void *block, int value, int count);

/* Gives the difference of the first unequal bytes. Xinu declares that number as a pointer, which is never
 * below 0, so cast it to int32 before you test its sign.
 */
int	*memcmp(void *left, const void *right, int count);

int	strlen(char *string);
int	strnlen(const char *string, unsigned int limit);

/* Writes exactly count bytes: pads with NULs, and leaves a long string without one. */
char	*strncpy(char *to, const char *from, int count);

/* Appends at most count characters, and always a NUL. */
char	*strncat(char *to, const char *from, int count);

/* Gives the difference of the first unequal characters, which are signed. */
int	strncmp(const char *left, const char *right, int count);

/* Each returns NULL when there is no match. Unlike ISO C's, this strstr never finds "". */
char	*strchr(const char *string, int c);
char	*strrchr(const char *string, int c);
char	*strstr(const char *string, const char *part);

/* These can be called too. No header of real Xinu declares them, so programs do as they please:
 *
 *	int strcmp(char *left, char *right);			returns -1, 0 or 1
 *	int strcpy(char *to, char *from);			returns 0, not its target
 *	void bcopy(const void *from, void *to, int count);	is only in older versions of Xinu
 *	void *memmove(void *to, const void *from, int count);	is not in real Xinu
 */

#endif
