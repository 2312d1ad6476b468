/* SPDX-License-Identifier: GPL-2.0 */
#ifndef _CHTABLE_BACKGROUND_H
#define _CHTABLE_BACKGROUND_H

#include <linux/chtable.h>

void chtable_background_init(struct chtable *table);
void chtable_background_stop(struct chtable *table);

#endif /* _CHTABLE_BACKGROUND_H */
