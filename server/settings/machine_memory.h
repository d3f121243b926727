/* How much memory this process can really have. */
#ifndef SERVER_SETTINGS_MACHINE_MEMORY_H
#define SERVER_SETTINGS_MACHINE_MEMORY_H

#include <stdint.h>

/* The least of the machine's memory, the limits of the control groups above the process, and what
 * its resource limits and its pointers leave for the heap. */
uint64_t machine_memory(void);

/* The least limit of those control groups, of either version, or UINT64_MAX. `root` is put before
 * /proc and /sys. */
uint64_t machine_group_limit(const char *root);

/* Under a limit on address space, keeps threads from each setting aside a heap. Call it before any
 * thread starts. */
void machine_spare_address_space(void);

#endif
