/* SPDX-License-Identifier: GPL-2.0 */
/* Copyright (C) 2026 The chtable authors */
#ifndef _CHTABLE_RHT_REGISTRY_H
#define _CHTABLE_RHT_REGISTRY_H

#include "table.h"

#if defined(CONFIG_CHTABLE_RHASHTABLE) && defined(CONFIG_CHTABLE_DEBUGFS)
void chtable_rht_registry_init(void);
void chtable_rht_registry_exit(void);
void chtable_rht_register(struct chtable_rht *rht, const char *maker, unsigned int max_entries);
void chtable_rht_unregister(struct chtable_rht *rht);
#else
static inline void chtable_rht_registry_init(void) { }
static inline void chtable_rht_registry_exit(void) { }
static inline void chtable_rht_register(struct chtable_rht *rht, const char *maker,
					unsigned int max_entries) { }
static inline void chtable_rht_unregister(struct chtable_rht *rht) { }
#endif

#endif /* _CHTABLE_RHT_REGISTRY_H */
