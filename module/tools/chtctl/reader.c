// SPDX-License-Identifier: GPL-2.0
/* Lines of UTF-8 from a stream: byte-order marks, encodings and line ends. */
#include <errno.h>
#include <linux/chtable.h>
#include <string.h>

#include "field.h"
#include "reader.h"

#define LINE_LEN_MAX	(FIELD_SIZE(CHTABLE_KEY_MAX) + 1 + FIELD_SIZE(CHTABLE_VALUE_MAX))
#define UTF8_MARK	"\xef\xbb\xbf"
#define UTF8_MARK_LEN	3

/* UTF-32LE comes first, as its mark starts with that of UTF-16LE. */
static const struct {
	const char *bytes;
	unsigned int width;
	bool big_endian;
} marks[] = {
	{ "\xff\xfe\0\0", 4, false },
	{ "\0\0\xfe\xff", 4, true },
	{ "\xff\xfe", 2, false },
	{ "\xfe\xff", 2, true },
};

static int fail(struct reader *r, const char *why)
{
	if (!r->error)
		r->error = why;
	return EOF;
}

static inline int read_raw(struct reader *r)
{
	int c;

	if (r->head.pos < r->head.len)
		return (unsigned char)r->head.bytes[r->head.pos++];
	c = getc_unlocked(r->in);
	if (c == EOF && ferror(r->in))
		return fail(r, strerror(errno));
	return c;
}

static bool read_unit(struct reader *r, __u32 *unit)
{
	unsigned int i;

	*unit = 0;
	for (i = 0; i < r->width; i++) {
		int c = read_raw(r);

		if (c == EOF) {
			if (i)
				fail(r, "the input ends inside a character; is it cut short?");
			return false;
		}
		*unit |= (__u32)c << 8 * (r->big_endian ? r->width - 1 - i : i);
	}
	return true;
}

/* Read a UTF-16 or UTF-32 character into @r->utf8. */
static bool transcode(struct reader *r)
{
	__u32 c, low;

	if (!read_unit(r, &c))
		return false;
	if (r->width == 2 && (c & 0xfc00) == 0xd800 &&
	    read_unit(r, &low) && (low & 0xfc00) == 0xdc00)
		c = 0x10000 + ((c & 0x3ff) << 10 | (low & 0x3ff));
	if (!unicode_valid(c)) {
		fail(r, "a lone surrogate or invalid character; save the text again");
		return false;
	}

	r->utf8.len = utf8_encode(r->utf8.bytes, c);
	r->utf8.pos = 0;
	return true;
}

static inline int read_byte(struct reader *r)
{
	if (r->width == 1)
		return read_raw(r);
	if (r->utf8.pos == r->utf8.len && !transcode(r))
		return EOF;
	return (unsigned char)r->utf8.bytes[r->utf8.pos++];
}

/* A file keeps to one kind of line end, or else a CR in it could be data. */
static int end_line(struct reader *r, int line_end)
{
	if (r->line_end && r->line_end != line_end)
		return fail(r,
			    "lone CRs are mixed with newlines; quote a CR that is data: $'a\\rb'");
	r->line_end = line_end;
	return '\n';
}

/* Return the next byte, with '\n' for every line end. */
static int read_char(struct reader *r)
{
	int c = r->held;

	if (r->nr_crs) {
		r->nr_crs--;
		return '\n';
	}

	r->held = EOF;
	if (c == EOF)
		c = read_byte(r);
	if (c != '\r')
		return c == '\n' ? end_line(r, c) : c;

	/* CRLF that was converted twice is CR CR LF. */
	while ((c = read_byte(r)) == '\r')
		r->nr_crs++;
	if (c == '\n' || c == EOF) {
		r->nr_crs = 0;
		return c == EOF ? EOF : end_line(r, c);
	}
	r->held = c;
	return end_line(r, '\r');
}

void reader_init(struct reader *r, FILE *in)
{
	size_t i;

	*r = (struct reader){ .in = in, .width = 1, .held = EOF };
	r->head.len = fread(r->head.bytes, 1, sizeof(r->head.bytes), in);
	if (ferror(in))
		fail(r, strerror(errno));

	for (i = 0; i < sizeof(marks) / sizeof(*marks); i++) {
		size_t width = marks[i].width;

		if (r->head.len >= width && !memcmp(r->head.bytes, marks[i].bytes, width)) {
			r->head.pos = width;
			r->width = width;
			r->big_endian = marks[i].big_endian;
			break;
		}
	}
}

/* Read a line. False at the end of the input, or with @r->error set. */
bool reader_next(struct reader *r)
{
	struct buffer *line = &r->line;
	int c = EOF;

	r->line_nr++;
	line->len = 0;
	while (!r->error && (c = read_char(r)) != EOF && c != '\n') {
		if (!c)
			fail(r,
			     "a NUL byte; if this is UTF-16 without a byte-order mark, save it with one or as UTF-8; quote a NUL that is data: $'a\\x00b'");
		else if (line->len == LINE_LEN_MAX)
			fail(r, "the line is longer than the longest key and value together");
		else if (!buffer_reserve(line, 1))
			fail(r, strerror(ENOMEM));
		else
			line->data[line->len++] = c;

		/* Files joined with cat have marks on later lines too. */
		if (line->len == UTF8_MARK_LEN && !memcmp(line->data, UTF8_MARK, UTF8_MARK_LEN))
			line->len = 0;
	}
	return !r->error && (c != EOF || line->len);
}

void reader_free(struct reader *r)
{
	free(r->line.data);
}
