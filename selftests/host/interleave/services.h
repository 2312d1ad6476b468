/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _INTERLEAVE_SERVICES_H
#define _INTERLEAVE_SERVICES_H

void services_start(void);
void services_reset(void);
void services_stop(void);

bool others_hold_locks(void);
void assert_unlocked(void);
bool run_work(struct work_struct *work);

#endif /* _INTERLEAVE_SERVICES_H */
