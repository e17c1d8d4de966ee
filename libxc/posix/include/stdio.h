/* stdio.h - streams, and formatted input and output */
#ifndef XINU_POSIX_STDIO_H
#define XINU_POSIX_STDIO_H

#include <stddef.h>

typedef int ssize_t;
typedef long off_t;
typedef struct __stream FILE;
extern FILE *stdin, *stdout, *stderr;

#define EOF		(-1)
#define BUFSIZ		8192
#define SEEK_SET	0
#define SEEK_CUR	1
#define SEEK_END	2
#define _IOFBF		0
#define _IOLBF		1
#define _IONBF		2

int	printf(const char *format, ...);
int	fprintf(FILE *stream, const char *format, ...);
int	dprintf(int fd, const char *format, ...);
int	sprintf(char *to, const char *format, ...);
int	snprintf(char *to, size_t size, const char *format, ...);
int	vprintf(const char *format, __builtin_va_list arguments);
int	vfprintf(FILE *stream, const char *format, __builtin_va_list arguments);
int	vsprintf(char *to, const char *format, __builtin_va_list arguments);
int	vsnprintf(char *to, size_t size, const char *format, __builtin_va_list arguments);
int	scanf(const char *format, ...);
int	fscanf(FILE *stream, const char *format, ...);
int	sscanf(const char *from, const char *format, ...);

int	fputc(int c, FILE *stream), putc(int c, FILE *stream), putchar(int c);
int	fputs(const char *text, FILE *stream), puts(const char *text);
int	fgetc(FILE *stream), getc(FILE *stream), getchar(void), ungetc(int c, FILE *stream);
char	*fgets(char *line, int size, FILE *stream);
int	getline(char **line, size_t *size, FILE *stream);
size_t	fwrite(const void *from, size_t size, size_t count, FILE *stream);
size_t	fread(void *to, size_t size, size_t count, FILE *stream);
void	perror(const char *what);

FILE	*fopen(const char *name, const char *mode), *fdopen(int fd, const char *mode);
int	fclose(FILE *stream), fflush(FILE *stream), fileno(FILE *stream), feof(FILE *stream), ferror(FILE *stream);
int	fseek(FILE *stream, long offset, int whence);
long	ftell(FILE *stream);
void	rewind(FILE *stream), clearerr(FILE *stream);
int	setvbuf(FILE *stream, char *buffer, int mode, size_t size);
void	setbuf(FILE *stream, char *buffer), setlinebuf(FILE *stream);
int	remove(const char *name);

#endif
