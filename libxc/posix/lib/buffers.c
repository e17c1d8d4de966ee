/* buffers.c - streams. A buffer is in the process's own memory, so fork copies whatever has not been flushed. */
#include "internal.h"

#define MOST_STREAMS	20
#define UNDECIDED	(-1)

struct __stream {
	bool	is_open, readable, writable, at_end, failed;
	int	fd;
	/* _IOFBF, _IOLBF or _IONBF. The first write decides, by whether the descriptor is the terminal. */
	int	mode;
	/* How many bytes wait to be written, and the range of those that have been read ahead. */
	int	pending, next, filled;
};

static FILE streams[MOST_STREAMS] = {
	{ .is_open = true, .readable = true, .fd = 0, .mode = UNDECIDED },
	{ .is_open = true, .writable = true, .fd = 1, .mode = UNDECIDED },
	{ .is_open = true, .writable = true, .fd = 2, .mode = _IONBF },
};
static unsigned char stream_buffers[MOST_STREAMS][PAGE];
PUBLIC FILE *stdin = &streams[0], *stdout = &streams[1], *stderr = &streams[2];

HELPER unsigned char *buffer_of(FILE *stream)	{ return stream_buffers[stream - streams]; }

static int drain(FILE *stream)
{
	int count = stream->pending;

	stream->pending = 0;
	if (count == 0 || write_file(stream->fd, buffer_of(stream), count) == count)
		return 0;
	stream->failed = true;
	return EOF;
}

/* Makes the descriptor's position the stream's. The terminal keeps what has been read ahead. */
static int settle(FILE *stream)
{
	if (stream->next < stream->filled && kernel_fd(stream->fd) > STDERR_FILENO) {
		seek_file(stream->fd, stream->next - stream->filled, SEEK_CUR);
		stream->next = stream->filled = 0;
	}
	return drain(stream);
}

static int misuse(FILE *stream)
{
	stream->failed = true;
	return fail(EBADF);
}

/* All that one call writes goes through here at once, or ends with `finish_writing`. */
static int put_bytes(FILE *stream, const char *bytes, size_t count)
{
	unsigned char *buffer = buffer_of(stream);

	if (!stream->writable)
		return misuse(stream);
	if (stream->next < stream->filled)
		settle(stream);
	if (stream->mode == UNDECIDED)
		stream->mode = kernel_fd(stream->fd) > STDERR_FILENO ? _IOFBF : _IOLBF;
	for (size_t i = 0; i < count; i++) {
		char c = bytes[i];

		buffer[stream->pending++] = c;
		if ((stream->pending == PAGE || (stream->mode == _IOLBF && c == '\n')) && drain(stream) == EOF)
			return EOF;
	}
	return 0;
}

static int finish_writing(FILE *stream)
{
	return stream->mode == _IONBF ? drain(stream) : 0;
}

static int write_stream(FILE *stream, const void *bytes, size_t count)
{
	return put_bytes(stream, bytes, count) == EOF ? EOF : finish_writing(stream);
}

static int read_byte(FILE *stream)
{
	if (!stream->readable)
		return misuse(stream);
	if (stream->next == stream->filled) {
		if (stream->at_end)
			return EOF;
		drain(stream);
		/* A prompt appears before the program waits for its answer. */
		if (kernel_fd(stream->fd) == STDIN_FILENO && stdout->mode == _IOLBF)
			drain(stdout);
		int count = read_file(stream->fd, buffer_of(stream), stream->mode == _IONBF ? 1 : PAGE);

		if (count <= 0)
			return *(count < 0 ? &stream->failed : &stream->at_end) = true, EOF;
		stream->next = 0;
		stream->filled = count;
	}
	return buffer_of(stream)[stream->next++];
}

PUBLIC int fputc(int c, FILE *stream)
{
	char byte = c;

	return write_stream(stream, &byte, 1) == EOF ? EOF : (unsigned char)c;
}

PUBLIC int puts(const char *text)
{
	size_t length = strlen(text);

	return put_bytes(stdout, text, length) == EOF || write_stream(stdout, "\n", 1) == EOF ? EOF : length + 1;
}

PUBLIC int putc(int c, FILE *stream)			{ return fputc(c, stream); }
PUBLIC int putchar(int c)				{ return fputc(c, stdout); }
PUBLIC int fputs(const char *text, FILE *stream)	{ return write_stream(stream, text, strlen(text)) == EOF ? EOF : 1; }
PUBLIC int fgetc(FILE *stream)				{ return read_byte(stream); }
PUBLIC int getc(FILE *stream)				{ return read_byte(stream); }
PUBLIC int getchar(void)				{ return read_byte(stdin); }
PUBLIC int fileno(FILE *stream)				{ return stream->fd; }
PUBLIC int feof(FILE *stream)				{ return stream->at_end; }
PUBLIC int ferror(FILE *stream)				{ return stream->failed; }
PUBLIC void clearerr(FILE *stream)			{ stream->at_end = stream->failed = false; }
PUBLIC void rewind(FILE *stream)			{ fseek(stream, 0, SEEK_SET), clearerr(stream); }
PUBLIC void setbuf(FILE *stream, char *buffer)		{ setvbuf(stream, buffer, buffer ? _IOFBF : _IONBF, BUFSIZ); }
PUBLIC void setlinebuf(FILE *stream)			{ setvbuf(stream, NULL, _IOLBF, 0); }

PUBLIC int setvbuf(FILE *stream, char *buffer, int mode, size_t size)
{
	if (mode < _IOFBF || mode > _IONBF)
		return EOF;
	stream->mode = mode;
	return drain(stream);
}

PUBLIC size_t fwrite(const void *from, size_t size, size_t count, FILE *stream)
{
	return size == 0 || write_stream(stream, from, size * count) == EOF ? 0 : count;
}

PUBLIC size_t fread(void *to, size_t size, size_t count, FILE *stream)
{
	size_t done = 0;

	for (int c; done < size * count && (c = read_byte(stream)) != EOF;)
		((char *)to)[done++] = c;
	return size == 0 ? 0 : done / size;
}

PUBLIC char *fgets(char *line, int size, FILE *stream)
{
	int length = 0;

	for (int c = 0; c != '\n' && length < size - 1 && (c = read_byte(stream)) != EOF;)
		line[length++] = c;
	if (length == 0 && size != 1)
		return NULL;
	line[length] = '\0';
	return line;
}

PUBLIC int getline(char **line, size_t *size, FILE *stream)
{
	size_t length = 0;

	for (int c = 0; c != '\n' && (c = read_byte(stream)) != EOF; (*line)[length] = '\0') {
		if (!*line || length + 2 > *size) {
			char *longer = realloc(*line, 2 * length + 120);

			if (!longer)
				return -1;
			*line = longer;
			*size = 2 * length + 120;
		}
		(*line)[length++] = c;
	}
	return length == 0 ? -1 : length;
}

PUBLIC int ungetc(int c, FILE *stream)
{
	if (stream->filled == 0)
		stream->next = stream->filled = PAGE;
	if (c == EOF || stream->next == 0)
		return EOF;
	stream->at_end = false;
	return buffer_of(stream)[--stream->next] = c;
}

PUBLIC int fflush(FILE *stream)
{
	int result = 0;

	if (stream)
		return settle(stream);
	for (int i = MOST_STREAMS; i-- > 0;)
		result |= drain(&streams[i]);
	return result;
}

PUBLIC int fseek(FILE *stream, long offset, int whence)
{
	stream->at_end = false;
	return settle(stream) == EOF || seek_file(stream->fd, offset, whence) < 0 ? -1 : 0;
}

PUBLIC long ftell(FILE *stream)
{
	off_t position = seek_file(stream->fd, 0, SEEK_CUR);

	return position < 0 ? -1 : position + stream->pending + stream->next - stream->filled;
}

PUBLIC FILE *fdopen(int fd, const char *mode)
{
	bool both = strchr(mode, '+');

	if (kernel_fd(fd) < 0)
		return fail(EBADF), NULL;
	for (FILE *stream = streams + 3; stream < streams + MOST_STREAMS; stream++)
		if (!stream->is_open) {
			*stream = (FILE){ true, both || *mode == 'r', both || *mode != 'r', .fd = fd, .mode = UNDECIDED };
			return stream;
		}
	__sys_unsupported("more than 20 open streams");
}

PUBLIC FILE *fopen(const char *name, const char *mode)
{
	if (*mode != 'r' && *mode != 'w' && *mode != 'a')
		return fail(EINVAL), NULL;
	int access = strchr(mode, '+') ? O_RDWR : *mode == 'r' ? O_RDONLY : O_WRONLY;
	int making = *mode == 'r' ? 0 : O_CREAT | (*mode == 'w' ? O_TRUNC : O_APPEND);
	int fd = open_file(name, access | making | (strchr(mode, 'x') ? O_EXCL : 0));

	if (fd >= 0 && *mode == 'a' && access == O_WRONLY)
		seek_file(fd, 0, SEEK_END);
	return fd < 0 ? NULL : fdopen(fd, mode);
}

PUBLIC int fclose(FILE *stream)
{
	int result = drain(stream) | close_file(stream->fd);

	*stream = (FILE){ .fd = -1 };
	return result;
}
