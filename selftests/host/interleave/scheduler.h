/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _INTERLEAVE_SCHEDULER_H
#define _INTERLEAVE_SCHEDULER_H

#define MAX_THREADS	4
/* Sets up and tears down, while no other thread exists. */
#define MAIN_THREAD	MAX_THREADS

/* In one execution. More is taken for a livelock. */
#define MAX_STEPS	8192

/* The running thread. */
extern unsigned int self;

void scheduler_init(void (*body)(void));
bool scheduler_run(unsigned int nr);

/* Other threads may run here. Call one of these before each shared access. */
void scheduler_step(void);
void scheduler_step_when_zero(const u32 *word);

void scheduler_begin_call(bool reads_only);
bool scheduler_reads_only(void);
void scheduler_note(u64 fact);

#endif /* _INTERLEAVE_SCHEDULER_H */
