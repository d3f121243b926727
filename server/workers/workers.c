#include "server/workers/workers.h"

#include "core/util/pool.h"

#include <limits.h>
#include <math.h>
#include <signal.h>

enum { MOST_THREADS = 1024, EXTRA_FRESH_PLACES = 2, MOST_MAIL_BYTES = 256 * 1024 };

/* A job is fresh, at level 0, for this long. Each level ends four times later than the last. */
#define FRESH_SECONDS 0.002

struct worker {
    struct workers *workers;
    struct link idle, all;
    pthread_t thread;
    pthread_cond_t wake;
    struct job *job;
};

struct workers {
    struct budget budget;
    struct pool *pool;
    void (*ring)(void *);
    void *ring_argument;
    size_t places;
    atomic_int lowest_parked; /* the level of the first that is parked, or INT_MAX */

    pthread_mutex_t lock; /* over the rest, and over the jobs' lists and tiers */
    struct link chores, first_in_line, in_line, parked, finished, mailed;
    struct link idle, all;
    size_t threads, helpers, running[TIER_LONG + 1], chores_running;
    bool is_stopping;
};

static struct job *job_of(struct link *link)
{
    return link ? list_item(link, struct job, link) : NULL;
}

static void *serve(void *argument);

static void add_worker(void *argument)
{
    struct workers *workers = argument;
    struct worker *worker = pool_make(workers->pool, struct worker, 1);
    worker->workers = workers;
    pthread_condattr_t attributes;
    pthread_condattr_init(&attributes);
    pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
    pthread_cond_init(&worker->wake, &attributes);
    pthread_condattr_destroy(&attributes);

    sigset_t all, before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    bool has_failed = pthread_create(&worker->thread, NULL, serve, worker);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (has_failed) {
        pthread_cond_destroy(&worker->wake);
        pool_free(workers->pool, worker);
        return;
    }
    workers->threads++;
    list_add(&workers->all, &worker->all);
    list_add(&workers->idle, &worker->idle);
}

static void enter_tier(struct job *job, enum tier tier)
{
    job->workers->running[job->tier]--;
    job->workers->running[job->tier = tier]++;
}

static void note_lowest_parked(struct workers *workers)
{
    struct job *first = job_of(list_first(&workers->parked));
    atomic_store_explicit(&workers->lowest_parked, first ? first->level : INT_MAX,
                          memory_order_relaxed);
}

static struct job *next_to_start(struct workers *workers)
{
    struct link *next = list_first(&workers->chores);
    if (next || workers->running[TIER_FRESH] >= workers->places + EXTRA_FRESH_PLACES)
        return job_of(next);
    next = list_first(&workers->first_in_line);
    return job_of(next ? next : list_first(&workers->in_line));
}

/* Gives out the places that are free. A job for which there is no thread waits for one to finish.
 */
static void fill_places(struct workers *workers)
{
    struct job *job;
    while (workers->running[TIER_LONG] < workers->places &&
           (job = job_of(list_pop(&workers->parked)))) {
        enter_tier(job, TIER_LONG);
        pthread_cond_signal(&job->worker->wake);
    }
    note_lowest_parked(workers);
    while ((job = next_to_start(workers))) {
        if (list_is_empty(&workers->idle) && (job->is_chore || workers->threads < MOST_THREADS))
            budget_try(&workers->budget, add_worker, workers);
        if (list_is_empty(&workers->idle))
            return;
        /* The thread that rested last has the warmest cache. */
        job->worker = list_item(workers->idle.previous, struct worker, idle);
        list_remove(&job->worker->idle);
        list_remove(&job->link);
        job->worker->job = job;
        workers->chores_running += job->is_chore;
        enter_tier(job, job->is_chore ? TIER_NONE : TIER_FRESH);
        pthread_cond_signal(&job->worker->wake);
    }
}

/* Sleeps until woken. False if the job is cancelled or late, and so must sleep no more. */
static bool doze(struct job *job)
{
    double deadline = job->budget.deadline;
    if (atomic_load(&job->budget.cancelled) || (deadline > 0 && budget_now() >= deadline))
        return false;
    double until = budget_now() + 3600;
    until = deadline > 0 && deadline < until ? deadline : until;
    struct timespec time = {(time_t)until, (long)((until - floor(until)) * 1e9)};
    pthread_cond_timedwait(&job->worker->wake, &job->workers->lock, &time);
    return true;
}

static void give_up_place(struct job *job)
{
    job->paused_at = budget_now();
    enter_tier(job, TIER_NONE);
}

/* A job that must end goes on without a place. */
static void wait_for_long_place(struct job *job)
{
    struct workers *workers = job->workers;
    struct link *place = &workers->parked;
    list_each (link, &workers->parked)
        if (job_of(link)->level > job->level) {
            place = link;
            break;
        }
    list_add(place, &job->link);
    fill_places(workers);
    while (job->tier == TIER_NONE && doze(job))
        continue;
    list_remove(&job->link);
    note_lowest_parked(workers);
    job->next_level_at += budget_now() - job->paused_at;
}

static void yield(void *argument)
{
    struct job *job = argument;
    struct workers *workers = job->workers;
    if (budget_now() >= job->next_level_at)
        job->next_level_at += ldexp(3 * FRESH_SECONDS, 2 * job->level++);
    int lowest = atomic_load_explicit(&workers->lowest_parked, memory_order_relaxed);
    if (job->tier == TIER_FRESH ? !job->level : job->tier == TIER_NONE || lowest >= job->level)
        return;
    pthread_mutex_lock(&workers->lock);
    give_up_place(job);
    wait_for_long_place(job);
    pthread_mutex_unlock(&workers->lock);
}

static void *serve(void *argument)
{
    struct worker *worker = argument;
    struct workers *workers = worker->workers;
    pthread_mutex_lock(&workers->lock);
    while (!workers->is_stopping) {
        struct job *job = worker->job;
        if (!job) {
            pthread_cond_wait(&worker->wake, &workers->lock);
            continue;
        }
        pthread_mutex_unlock(&workers->lock);
        job->next_level_at = budget_now() + FRESH_SECONDS;
        job->stop = budget_try(&job->budget, job->work, job);
        pthread_mutex_lock(&workers->lock);
        workers->running[job->tier]--;
        workers->chores_running -= job->is_chore;
        list_remove(&job->news);
        list_add(&workers->finished, &job->link);
        worker->job = NULL;
        list_add(&workers->idle, &worker->idle);
        fill_places(workers);
        pthread_mutex_unlock(&workers->lock);
        workers->ring(workers->ring_argument);
        pthread_mutex_lock(&workers->lock);
    }
    pthread_mutex_unlock(&workers->lock);
    return NULL;
}

static void *help(void *argument)
{
    struct job *job = argument;
    job->helper_work(job->helper_argument);
    return NULL;
}

static size_t count_running(const struct workers *workers)
{
    return workers->running[TIER_FRESH] + workers->running[TIER_LONG] + workers->chores_running;
}

static bool start_helper(struct spare *spare, void (*work)(void *), void *argument)
{
    struct job *job = list_item(spare, struct job, spare);
    struct workers *workers = job->workers;
    job->helper_work = work;
    job->helper_argument = argument;
    pthread_mutex_lock(&workers->lock);
    bool has_started = count_running(workers) + workers->helpers < workers->places &&
                       !pthread_create(&job->helper, NULL, help, job);
    workers->helpers += has_started;
    pthread_mutex_unlock(&workers->lock);
    return has_started;
}

static void join_helper(struct spare *spare)
{
    struct job *job = list_item(spare, struct job, spare);
    pthread_join(job->helper, NULL);
    pthread_mutex_lock(&job->workers->lock);
    job->workers->helpers--;
    pthread_mutex_unlock(&job->workers->lock);
}

struct workers *workers_start(size_t count, void (*ring)(void *), void *argument)
{
    struct budget budget = {0};
    struct pool *pool;
    struct workers *workers = pool_try_new_with(&budget, NULL, sizeof *workers, &pool);
    if (!workers)
        return NULL;
    *workers = (struct workers){.pool = pool,
                                .ring = ring,
                                .ring_argument = argument,
                                .places = count,
                                .lowest_parked = INT_MAX};
    pool_bind(pool, &workers->budget);
    pthread_mutex_init(&workers->lock, NULL);
    budget_try(&workers->budget, add_worker, workers);
    if (workers->threads)
        return workers;
    workers_stop(workers);
    return NULL;
}

void workers_stop(struct workers *workers)
{
    if (!workers)
        return;
    pthread_mutex_lock(&workers->lock);
    workers->is_stopping = true;
    pthread_mutex_unlock(&workers->lock);
    list_each (link, &workers->all) {
        struct worker *worker = list_item(link, struct worker, all);
        pthread_cond_signal(&worker->wake);
        pthread_join(worker->thread, NULL);
        pthread_cond_destroy(&worker->wake);
    }
    pthread_mutex_destroy(&workers->lock);
    pool_delete(workers->pool);
}

void workers_submit(struct workers *workers, struct job *job)
{
    assert(job->work && job->done);
    job->workers = workers;
    job->spare = (struct spare){start_helper, join_helper};
    job->budget.yield = yield;
    job->budget.yield_argument = job;
    struct link *line = job->jumps_queue ? &workers->first_in_line : &workers->in_line;
    pthread_mutex_lock(&workers->lock);
    workers->running[job->tier = TIER_NONE]++;
    list_add(job->is_chore ? &workers->chores : line, &job->link);
    fill_places(workers);
    pthread_mutex_unlock(&workers->lock);
}

bool workers_withdraw(struct job *job)
{
    pthread_mutex_lock(&job->workers->lock);
    bool is_waiting = !job->worker;
    if (is_waiting) {
        list_remove(&job->link);
        job->workers->running[TIER_NONE]--;
        job->budget.yield = NULL;
    }
    pthread_mutex_unlock(&job->workers->lock);
    return is_waiting;
}

void workers_cancel(struct job *job)
{
    budget_cancel(&job->budget);
    pthread_mutex_lock(&job->workers->lock);
    if (job->worker)
        pthread_cond_signal(&job->worker->wake);
    pthread_mutex_unlock(&job->workers->lock);
}

void workers_collect(struct workers *workers)
{
    struct link finished = {0};
    pthread_mutex_lock(&workers->lock);
    list_move(&finished, &workers->finished);
    for (struct link *link; (link = list_pop(&workers->mailed));)
        list_item(link, struct job, news)->mailed(list_item(link, struct job, news));
    pthread_mutex_unlock(&workers->lock);
    for (struct job *job; (job = job_of(list_pop(&finished)));)
        job->done(job);
}

size_t workers_running(struct workers *workers)
{
    pthread_mutex_lock(&workers->lock);
    size_t count = count_running(workers);
    pthread_mutex_unlock(&workers->lock);
    return count;
}

void job_wait_for_reader(struct job *job)
{
    struct workers *workers = job->workers;
    pthread_mutex_lock(&workers->lock);
    if (job->mail_bytes > MOST_MAIL_BYTES) {
        give_up_place(job);
        fill_places(workers);
        while (job->mail_bytes > MOST_MAIL_BYTES && doze(job))
            continue;
        wait_for_long_place(job);
    }
    bool is_still_full = job->mail_bytes > MOST_MAIL_BYTES;
    pthread_mutex_unlock(&workers->lock);
    if (is_still_full)
        budget_check(&job->budget);
}

void job_post(struct job *job, struct link *item, size_t bytes)
{
    assert(job->worker && job->mailed);
    struct workers *workers = job->workers;
    pthread_mutex_lock(&workers->lock);
    list_add(&job->mail, item);
    job->mail_bytes += bytes;
    list_add(&workers->mailed, &job->news);
    pthread_mutex_unlock(&workers->lock);
    workers->ring(workers->ring_argument);
}

void job_take_mail(struct job *job, struct link *items)
{
    pthread_mutex_lock(&job->workers->lock);
    list_move(items, &job->mail);
    if (job->mail_bytes > MOST_MAIL_BYTES)
        pthread_cond_signal(&job->worker->wake);
    job->mail_bytes = 0;
    pthread_mutex_unlock(&job->workers->lock);
}
