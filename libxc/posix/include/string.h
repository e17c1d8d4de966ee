/* string.h - bytes and strings */
#ifndef XINU_POSIX_STRING_H
#define XINU_POSIX_STRING_H

#include <stddef.h>

void	*memcpy(void *to, const void *from, size_t count), *memmove(void *to, const void *from, size_t count);
void	*memset(void *block, int value, size_t count), *memchr(const void *block, int value, size_t count);
int	memcmp(const void *left, const void *right, size_t count);
void	bzero(void *block, size_t count), bcopy(const void *from, void *to, size_t count);

size_t	strlen(const char *text), strnlen(const char *text, size_t most);
char	*strcpy(char *to, const char *from), *strncpy(char *to, const char *from, size_t count);
char	*stpcpy(char *to, const char *from);
char	*strcat(char *to, const char *from), *strncat(char *to, const char *from, size_t most);
char	*strdup(const char *text), *strndup(const char *text, size_t most);
int	strcmp(const char *left, const char *right), strncmp(const char *left, const char *right, size_t most);
int	strcasecmp(const char *left, const char *right), strncasecmp(const char *left, const char *right, size_t most);
int	strcoll(const char *left, const char *right);
size_t	strxfrm(char *to, const char *from, size_t size);
char	*strchr(const char *text, int c), *strrchr(const char *text, int c);
char	*strstr(const char *text, const char *part), *strpbrk(const char *text, const char *set);
size_t	strspn(const char *text, const char *set), strcspn(const char *text, const char *set);
char	*strtok(char *text, const char *separators), *strtok_r(char *text, const char *separators, char **rest);
char	*strsep(char **rest, const char *separators);
char	*strerror(int number), *strsignal(int number);

#endif
