/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
/*
 * Interrupts between UML's CPUs, without a system call each time that a CPU turns
 * interrupts off or on. The signal stays unmasked. While interrupts are off, its
 * handler only notes the vector, which is sent again when they come on.
 *
 * correct.sh includes this in arch/um/os-Linux/smp.c.
 */

/* A bit for each vector. The handler can interrupt any other access. */
static __thread unsigned int noted_vectors;

static void soft_ipi_handler(int sig, siginfo_t *info, void *context)
{
	if (signals_enabled)
		ipi_sig_handler(sig, info, context);
	else
		__atomic_fetch_or(&noted_vectors, 1 << info->si_value.sival_int, __ATOMIC_RELAXED);
}

/* For the idle loop, which asks with the signal masked. */
int soft_ipi_noted(void)
{
	return __atomic_load_n(&noted_vectors, __ATOMIC_RELAXED);
}

void os_local_ipi_disable(void)
{
}

void os_local_ipi_enable(void)
{
	unsigned int vectors;

	if (!soft_ipi_noted())
		return;
	vectors = __atomic_exchange_n(&noted_vectors, 0, __ATOMIC_RELAXED);
	for (; vectors; vectors &= vectors - 1)
		os_send_ipi(uml_curr_cpu(), __builtin_ctz(vectors));
}
