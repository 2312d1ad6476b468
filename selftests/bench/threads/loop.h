/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * The measured loop. Each table's file includes it after defining
 * table_insert(), table_remove(), and table_index(), which finds an object and
 * reads its index. Only the pointer chase uses the index that it is given.
 */
static bool run(const struct job *job)
{
	struct object **out = job->out, **in = job->in;
	uint64_t index, random = job->seed;
	bool right = true, insert = false;
	unsigned int op, i;

	for (op = 0; op < OPS; op += 10) {
		for (i = 0; i < job->writes; i++, insert = !insert)
			right &= insert ? table_insert(*in++) : table_remove(*out++);
		for (; i < 10; i++) {
			random = random * 6364136223846793005 + 1;
			index = (random >> 32) * job->nr_stable >> 32;
			right &= table_index(key_of(index), index) == index;
		}
	}
	return right;
}
