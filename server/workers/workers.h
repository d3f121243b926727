/* The threads that run jobs, and the rule by which they share the cores.
 *
 * Each job that has started has a thread of its own, but only so many run at once. A new job runs
 * at once for a moment, whatever else is running. One that is not done by then competes for one of
 * the `workers` places, and the job that has had less time wins, while the other sleeps in its
 * budget's yield. So a cheap job never waits for a long one, and none is ever started twice.
 *
 * Unless it says otherwise, a function here is for the host's thread. */
#ifndef SERVER_WORKERS_WORKERS_H
#define SERVER_WORKERS_WORKERS_H

#include "core/util/budget.h"
#include "core/util/spare.h"
#include "server/util/list.h"

#include <pthread.h>

struct workers;

enum tier { TIER_NONE, TIER_FRESH, TIER_LONG };

/* The host sets the first group of fields, zeroes the rest, and keeps the job until it is done. */
struct job {
    budget_work *work;             /* runs on a worker, under `budget`, and is given the job */
    void (*done)(struct job *job); /* called by workers_collect, as is the next */
    void (*mailed)(
        struct job *job); /* there is mail, to be taken later: it may call nothing here */
    bool is_chore;        /* others wait for it, so it never waits for a core */
    bool jumps_queue;     /* it goes before the new jobs that do not */
    struct budget budget;

    enum stop stop;     /* how the work ended */
    struct spare spare; /* for the work to borrow a core with */

    struct workers *workers;
    struct worker *worker; /* once it has started */
    struct link link, news;
    struct link mail;
    size_t mail_bytes;
    enum tier tier;
    int level;
    double next_level_at, paused_at;
    pthread_t helper;
    void (*helper_work)(void *);
    void *helper_argument;
};

/* `ring` is called from a worker whenever workers_collect has something to do. NULL on failure. */
struct workers *workers_start(size_t count, void (*ring)(void *), void *argument);

/* All jobs must have been collected. NULL is allowed. */
void workers_stop(struct workers *workers);

void workers_submit(struct workers *workers, struct job *job);

/* Takes a job back if it has not started, and says whether it did. */
bool workers_withdraw(struct job *job);

/* Makes a submitted job end soon, even if it sleeps. */
void workers_cancel(struct job *job);

void workers_collect(struct workers *workers);

/* How many jobs are running now. */
size_t workers_running(struct workers *workers);

/* For the job's own thread. The first sleeps while much mail is untaken, and unwinds if the job is
 * cancelled or late meanwhile. The second posts an item of about `bytes`. */
void job_wait_for_reader(struct job *job);
void job_post(struct job *job, struct link *item, size_t bytes);

/* Moves a submitted job's mail to the end of `items`. */
void job_take_mail(struct job *job, struct link *items);

#endif
