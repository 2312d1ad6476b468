// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * Reads what the module shows in debugfs. A registered table has a directory there. A switched
 * rhashtable has a line in one file, whose heading names the columns.
 */
#include <dirent.h>
#include <linux/magic.h>
#include <sys/vfs.h>

#include "chtctl.h"

#define DEBUGFS		"/sys/kernel/debug"
#define REGISTERED	DEBUGFS "/chtable"
#define SWITCHED	DEBUGFS "/chtable-rhashtable"
#define SWITCHED_CHECK	DEBUGFS "/chtable-rhashtable-check"

#define FIGURES_MAX	128

/* The file of the switched tables, and the line of it that was read last. */
struct switched {
	char *rest;
	char *names[FIGURES_MAX], *values[FIGURES_MAX];
	size_t nr, id_column;
	char table[512];	/* MAKER.ID */
};

static const char *explain(int err)
{
	if (err == EACCES)
		return "Permission denied; only root can read debugfs";
	if (err == EPERM)
		return "Operation not permitted; a kernel in lockdown closes debugfs";
	/* That is how debugfs fails a file that was removed while it was open. */
	return err == EIO ? "the table went away while it was being read" : strerror(err);
}

/* If the module's files are out of reach, say why. */
bool debugfs_usable(void)
{
	struct statfs fs;

	if (!access(REGISTERED, R_OK))
		return true;
	if (errno != ENOENT)
		complain(DEBUGFS, "%s", explain(errno));
	else if (statfs(DEBUGFS, &fs) || fs.f_type != DEBUGFS_MAGIC)
		complain(DEBUGFS, "debugfs is not mounted; try: sudo mount -t debugfs none %s",
			 DEBUGFS);
	else if (access(MODULE_PATH, F_OK))
		complain(REGISTERED, "not found; load the module with: sudo modprobe chtable");
	else
		complain(REGISTERED, "not found; was the module built without debugfs?");
	return false;
}

/*
 * Write @request to the file, unless it is NULL, and then read all of it, so that an error leaves
 * no partial output. Set *@text, which lasts until the next call, and return 0 or an errno.
 */
static int read_file(const char *path, const char *request, char **text)
{
	int err, fd = open(path, (request ? O_RDWR : O_RDONLY) | O_CLOEXEC);
	static struct buffer buf;
	ssize_t len;

	if (fd < 0)
		return errno;
	len = request ? write(fd, request, strlen(request)) : 1;
	for (buf.len = 0; len > 0; buf.len += len) {
		if (!buffer_reserve(&buf, BUFSIZ))
			die(NULL, "%s", strerror(ENOMEM));
		len = read(fd, buf.data + buf.len, BUFSIZ);
	}
	err = len ? errno : 0;
	close(fd);
	if (!err)
		buf.data[buf.len] = '\0';
	*text = err ? NULL : buf.data;
	return err;
}

static int read_registered(const char *name, const char *file, char **text)
{
	char path[sizeof(REGISTERED) + DEBUGFS_NAME_SIZE + sizeof("/stats")];

	snprintf(path, sizeof(path), REGISTERED "/%s/%s", name, file);
	return name_suits_debugfs(name) ? read_file(path, NULL, text) : ENOENT;
}

/* Split the next line of *@text at its spaces, and return the number of words. */
static size_t split_line(char **text, char **words, size_t max)
{
	char *line = strsep(text, "\n");
	size_t nr = 0;

	while (line && *line && nr < max)
		words[nr++] = strsep(&line, " ");
	return nr;
}

/* Visit each figure. Return 0, or an errno before any is visited. */
int debugfs_registered_stats(const char *name, figure_fn *visit, void *arg)
{
	char *text, *words[2];
	int err = read_registered(name, "stats", &text);

	while (!err && text)
		if (split_line(&text, words, 2) == 2)
			visit(arg, words[0], words[1]);
	return err;
}

/* A module that was built without the switch has no such file, and so no such tables. */
static void switched_open(struct switched *s)
{
	int err = read_file(SWITCHED, NULL, &s->rest);

	if (err == ENOENT)
		s->rest = NULL;
	else if (err)
		die(SWITCHED, "%s", explain(err));
	s->nr = split_line(&s->rest, s->names, FIGURES_MAX);
	for (s->id_column = 0; s->id_column < s->nr; s->id_column++)
		if (!strcmp(s->names[s->id_column], "id"))
			return;
	if (s->rest && *s->rest)
		die(SWITCHED, "this module is too old to name its switched tables");
}

static bool switched_next(struct switched *s)
{
	if (!s->rest || !*s->rest)
		return false;
	if (split_line(&s->rest, s->values, FIGURES_MAX) != s->nr)
		die(SWITCHED, "a line does not match the heading");
	/* The maker stays as the kernel has escaped it, so that the name can be typed. */
	snprintf(s->table, sizeof(s->table), "%s.%s", s->values[0], s->values[s->id_column]);
	return true;
}

/*
 * Stop at the line of @name, or die. The kernel resumes the file by line number, so a pass can
 * miss a table if another is destroyed meanwhile.
 */
static void switched_find(struct switched *s, const char *name)
{
	int pass;

	for (pass = 0; pass < 3; pass++)
		for (switched_open(s); switched_next(s);)
			if (!strcmp(s->table, name))
				return;
	if (!name_suits_debugfs(name))
		check_name(name);
	die(name, "no such table");
}

static void keep_id(void *id, const char *name, const char *value)
{
	if (!strcmp(name, "id"))
		*(const char **)id = value;
}

/* The registered tables come first, in byte order. One that goes away meanwhile is left out. */
void debugfs_list(table_fn *visit, void *arg)
{
	struct dirent **dirs;
	struct switched s;
	int i, nr = scandir(REGISTERED, &dirs, NULL, alphasort);

	if (nr < 0)
		die(REGISTERED, "%s", explain(errno));
	for (i = 0; i < nr; i++) {
		const char *name = dirs[i]->d_name, *id = NULL;
		int err = debugfs_registered_stats(name, keep_id, &id);

		if (!err)
			visit(arg, name, id, false);
		else if (err != ENOENT && err != EIO)
			die(name, "%s", explain(err));
		free(dirs[i]);
	}
	free(dirs);

	for (switched_open(&s); switched_next(&s);)
		visit(arg, s.table, s.values[s.id_column], true);
}

/* Visit each figure of a table of either kind, or die before any is visited. */
void debugfs_stats(const char *name, figure_fn *visit, void *arg)
{
	int err = debugfs_registered_stats(name, visit, arg);
	struct switched s;
	size_t i;

	if (!err)
		return;
	if (err != ENOENT)
		die(name, "%s", explain(err));

	switched_find(&s, name);
	for (i = 1; i < s.nr; i++)
		visit(arg, strcmp(s.names[i], "hashes") ? s.names[i] : "entries", s.values[i]);
}

/* Return the checker's verdict. */
const char *debugfs_check(const char *name)
{
	struct switched s;
	char *text;
	int err = read_registered(name, "check", &text);

	if (err == ENOENT) {
		switched_find(&s, name);
		err = read_file(SWITCHED_CHECK, s.values[s.id_column], &text);
		/* The verdict follows the table's id. */
		if (!err)
			strsep(&text, " ");
		if (err == ENOENT || (!err && !text))
			err = EIO;
	}
	if (err)
		die(name, "%s", explain(err));
	return strsep(&text, "\n");
}
