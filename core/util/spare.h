/* A second thread that a hard search may borrow. The core starts no threads: its host lends one. */
#ifndef CORE_UTIL_SPARE_H
#define CORE_UTIL_SPARE_H

#include <stdbool.h>

struct spare {
    /* Starts `work` on another thread if a core is idle, and says whether it did. One at a time. */
    bool (*start)(struct spare *spare, void (*work)(void *), void *argument);
    /* Waits for that work to return. Called once after each start, even when unwinding. */
    void (*join)(struct spare *spare);
};

#endif
