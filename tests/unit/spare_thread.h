/* A real second thread for a search to borrow, as a daemon with an idle core lends one. */
#ifndef TESTS_UNIT_SPARE_THREAD_H
#define TESTS_UNIT_SPARE_THREAD_H

#include "core/util/spare.h"

#include <pthread.h>

struct spare_thread {
    struct spare spare;
    pthread_t id;
    void (*work)(void *);
    void *argument;
    int starts, joins;
};

struct spare_thread spare_thread_make(void);

#endif
