/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_DEVICE_H
#define _CHTABLE_DEVICE_H

#ifdef CONFIG_CHTABLE_DEVICE
int chtable_device_init(void);
void chtable_device_exit(void);
#else
static inline int chtable_device_init(void) { return 0; }
static inline void chtable_device_exit(void) { }
#endif

#endif /* _CHTABLE_DEVICE_H */
