// SPDX-License-Identifier: GPL-2.0
// Copyright (C) 2026 The chtable authors
/*
 * /dev/chtable: the descriptor and its ioctls. The device uses the public API
 * of the table alone. Each of its files calls only those below it:
 *
 *	device.c		decodes ioctls
 *	item.c		copies keys and values from and to user memory
 *	registry.c	names and lifetimes of tables
 *	table.c		one table and its memory limit
 *	entry.c		the memory of entries
 */
#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/nospec.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "device.h"
#include "item.h"
#include "registry.h"

struct descriptor {
	/*
	 * Held through each call that needs no table. So the loser of a race to attach
	 * creates no table, and no such call is still under way when a seal returns.
	 */
	struct mutex mutex;
	/* Both are set once, under the mutex. */
	struct chtable_dev_table *table;
	bool sealed;
};

union argument {
	struct chtable_ioc_create create;
	struct chtable_ioc_name name;
	struct chtable_ioc_item item;
	struct chtable_ioc_batch batch;
	struct chtable_ioc_next next;
	struct chtable_ioc_stats stats;
	struct chtable_ioc_seal seal;
};

struct request {
	struct file *file;
	struct chtable_dev_table *table;
	/* Hand @arg back although the call failed. */
	bool reply;
	union argument arg;
};

static int attach(struct request *req, struct chtable_dev_table *(*find)(struct request *req))
{
	struct descriptor *desc = req->file->private_data;
	struct chtable_dev_table *table;

	lockdep_assert_held(&desc->mutex);
	table = desc->table ? ERR_PTR(-EBUSY) : find(req);
	if (!IS_ERR(table)) {
		/* Publish a complete table; pairs with check_descriptor(). */
		smp_store_release(&desc->table, table);
	}
	return PTR_ERR_OR_ZERO(table);
}

static struct chtable_dev_table *new_table(struct request *req)
{
	const struct chtable_ioc_create *arg = &req->arg.create;

	if (!(arg->flags & CHTABLE_CREATE_PRIVATE))
		return chtable_dev_create(arg->name, arg->max_bytes);
	return arg->name[0] ? ERR_PTR(-EINVAL) : chtable_dev_create_private(arg->max_bytes);
}

static struct chtable_dev_table *named_table(struct request *req)
{
	return chtable_dev_attach(req->arg.name.name);
}

static int check_name_flags(const struct chtable_ioc_name *arg)
{
	return arg->flags || arg->reserved ? -EINVAL : 0;
}

static int ioctl_create(struct request *req)
{
	if (req->arg.create.flags & ~CHTABLE_CREATE_PRIVATE || req->arg.create.reserved)
		return -EINVAL;
	return attach(req, new_table);
}

static int ioctl_attach(struct request *req)
{
	return check_name_flags(&req->arg.name) ?: attach(req, named_table);
}

static int ioctl_drop(struct request *req)
{
	return check_name_flags(&req->arg.name) ?: chtable_dev_drop(req->arg.name.name);
}

static int ioctl_list(struct request *req)
{
	return check_name_flags(&req->arg.name) ?: chtable_dev_next_name(req->arg.name.name);
}

static int ioctl_get(struct request *req)
{
	int err = chtable_dev_get(req->table, &req->arg.item);

	req->reply = err == -ERANGE;
	return err;
}

static int ioctl_put(struct request *req)
{
	return chtable_dev_put(req->table, &req->arg.item);
}

static int ioctl_delete(struct request *req)
{
	return chtable_dev_delete(req->table, &req->arg.item);
}

static int ioctl_batch(struct request *req)
{
	return chtable_dev_batch(req->table, &req->arg.batch);
}

static int ioctl_next(struct request *req)
{
	int err = chtable_dev_walk(req->table, &req->arg.next);

	req->reply = err == -ERANGE;
	return err;
}

static int ioctl_stats(struct request *req)
{
	return chtable_dev_stats(req->table, &req->arg.stats);
}

/* A dropped table is no error, or a drop could leave a descriptor unsealed. */
static int ioctl_seal(struct request *req)
{
	struct descriptor *desc = req->file->private_data;

	lockdep_assert_held(&desc->mutex);
	if (req->arg.seal.flags || req->arg.seal.reserved)
		return -EINVAL;
	if (!desc->table)
		return -ENXIO;
	desc->sealed = true;
	return 0;
}

struct command {
	unsigned int cmd;
	/* The size of the argument's first version. */
	unsigned int min_size;
	fmode_t mode;
	/* A sealed descriptor refuses every other command, except to be sealed again. */
	bool needs_table;
	int (*run)(struct request *req);
};

#define COMMAND(_name, _last, _mode, _needs_table, _run)			\
	[_IOC_NR(CHTABLE_IOC_##_name)] = {					\
		.cmd = CHTABLE_IOC_##_name,					\
		.min_size = offsetofend(union argument, _last),			\
		.mode = (_mode),						\
		.needs_table = (_needs_table),					\
		.run = (_run),							\
	}

static const struct command commands[] = {
	COMMAND(CREATE,	create.reserved,	FMODE_WRITE,	false,	ioctl_create),
	COMMAND(ATTACH,	name.reserved,		0,		false,	ioctl_attach),
	COMMAND(DROP,	name.reserved,		FMODE_WRITE,	false,	ioctl_drop),
	COMMAND(LIST,	name.reserved,		FMODE_READ,	false,	ioctl_list),
	COMMAND(GET,	item.status,		FMODE_READ,	true,	ioctl_get),
	COMMAND(PUT,	item.status,		FMODE_WRITE,	true,	ioctl_put),
	COMMAND(DELETE,	item.status,		FMODE_WRITE,	true,	ioctl_delete),
	COMMAND(BATCH,	batch.failed,		0,		true,	ioctl_batch),
	COMMAND(NEXT,	next.len,		FMODE_READ,	true,	ioctl_next),
	COMMAND(STATS,	stats.max_bytes,	FMODE_READ,	true,	ioctl_stats),
	COMMAND(SEAL,	seal.reserved,		0,		false,	ioctl_seal),
};

/* Any size will do, so that programs built against other versions work. */
static const struct command *find_command(unsigned int cmd)
{
	const struct command *command;
	unsigned int nr = _IOC_NR(cmd);

	if (_IOC_TYPE(cmd) != CHTABLE_IOC_TYPE || nr >= ARRAY_SIZE(commands))
		return NULL;

	command = &commands[array_index_nospec(nr, ARRAY_SIZE(commands))];
	return _IOC_DIR(cmd) == _IOC_DIR(command->cmd) ? command : NULL;
}

static int check_descriptor(struct request *req, const struct command *command)
{
	struct descriptor *desc = req->file->private_data;
	fmode_t mode = command->mode;

	if (command->cmd == CHTABLE_IOC_BATCH)
		mode = req->arg.batch.op == CHTABLE_OP_GET ? FMODE_READ : FMODE_WRITE;
	if ((req->file->f_mode & mode) != mode)
		return -EBADF;
	if (!command->needs_table)
		return 0;

	/* See a complete table; pairs with attach(). */
	req->table = smp_load_acquire(&desc->table);
	if (!req->table)
		return -ENXIO;
	return READ_ONCE(req->table->revoked) ? -EIDRM : 0;
}

static int run_command(struct request *req, const struct command *command)
{
	struct descriptor *desc = req->file->private_data;
	int err;

	if (command->needs_table)
		return command->run(req);

	/* These commands touch no user memory, so no page fault can hold up a seal. */
	if (mutex_lock_killable(&desc->mutex))
		return -EINTR;
	err = desc->sealed && command->cmd != CHTABLE_IOC_SEAL ? -EPERM : command->run(req);
	mutex_unlock(&desc->mutex);
	return err;
}

/* Fields that this kernel does not know read as zero. */
static int copy_reply(void __user *uarg, size_t usize, const union argument *arg, size_t ksize)
{
	if (copy_to_user(uarg, arg, min(usize, ksize)))
		return -EFAULT;
	if (usize > ksize && clear_user(uarg + ksize, usize - ksize))
		return -EFAULT;
	return 0;
}

static long device_ioctl(struct file *file, unsigned int cmd, unsigned long addr)
{
	const struct command *command = find_command(cmd);
	void __user *uarg = (void __user *)addr;
	size_t ksize, usize = _IOC_SIZE(cmd);
	struct request req;
	int err;

	if (!command)
		return -ENOTTY;
	if (usize < command->min_size)
		return -EINVAL;

	memset(&req, 0, sizeof(req));
	req.file = file;
	ksize = _IOC_SIZE(command->cmd);
	if (_IOC_DIR(cmd) & _IOC_WRITE) {
		err = copy_struct_from_user(&req.arg, ksize, uarg, usize);
		if (err)
			return err;
	}

	/* However a batch ends, the caller learns how far it got. */
	if (command->cmd == CHTABLE_IOC_BATCH) {
		req.arg.batch.done = 0;
		req.arg.batch.failed = 0;
		req.reply = true;
	}

	err = check_descriptor(&req, command) ?: run_command(&req, command);
	if (_IOC_DIR(cmd) & _IOC_READ && (!err || req.reply))
		err = copy_reply(uarg, usize, &req.arg, ksize) ?: err;
	return err;
}

static int device_open(struct inode *inode, struct file *file)
{
	struct descriptor *desc = kzalloc(sizeof(*desc), GFP_KERNEL_ACCOUNT);

	if (!desc)
		return -ENOMEM;

	mutex_init(&desc->mutex);
	file->private_data = desc;
	return nonseekable_open(inode, file);
}

static int device_release(struct inode *inode, struct file *file)
{
	struct descriptor *desc = file->private_data;

	if (desc->table)
		chtable_dev_detach(desc->table);
	mutex_destroy(&desc->mutex);
	kfree(desc);
	return 0;
}

static const struct file_operations device_fops = {
	.owner = THIS_MODULE,
	.open = device_open,
	.release = device_release,
	.unlocked_ioctl = device_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

static struct miscdevice device = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = "chtable",
	.fops = &device_fops,
	.mode = 0600,
};

int chtable_device_init(void)
{
	int err;

	err = chtable_dev_entries_init();
	if (err)
		return err;

	err = chtable_dev_tables_init();
	if (err)
		goto exit_entries;

	err = misc_register(&device);
	if (err)
		goto exit_tables;
	return 0;

exit_tables:
	chtable_dev_tables_exit();
exit_entries:
	chtable_dev_entries_exit();
	return err;
}

void chtable_device_exit(void)
{
	misc_deregister(&device);
	chtable_dev_drop_all();
	chtable_dev_tables_exit();
	chtable_dev_entries_exit();
}
