#include "core/mpl/unimus.h"

#include <math.h>

enum way { WAY_PLAIN, WAY_LEAP, WAY_REGION, WAYS };

enum {
    HEAD_START = 300000, /* ticks for the plain search alone */
    TURN = 50000,        /* ticks, so that changes of way cost little */
};

/* What is left of a way's record after each of its sets, and how much faster its clock can run. */
static const double FADING = 15.0 / 16, MOST_HANDICAP = 16;

struct record {
    double ticks, sets; /* lately */
    double clock;       /* the way whose clock is earliest goes next */
};

struct unimus {
    struct space *space;
    struct family found;
    numbers members;  /* the union, in the order that they joined */
    uint32_t *places; /* by member: its place in the union plus one, or 0 */

    struct space *region;                  /* over the first members of the union; or NULL */
    size_t forbidden;                      /* how many of `found` the region knows */
    uint32_t exhausted;                    /* so many first members hold no set that is not found */
    uint64_t region_ticks, fruitful_ticks; /* spent in it, and of those until its last set */
    numbers renamed;

    struct record records[WAYS];
    enum way way;
    uint64_t turn_began_at, turn_ends_at;
    bool has_yielded; /* in this turn */
};

static struct budget *budget_of(const struct unimus *self)
{
    return pool_budget(self->space->pool);
}

struct unimus *unimus_new(struct space *space)
{
    struct unimus *self = pool_make(space->pool, struct unimus, 1);
    const struct budget *budget = pool_budget(space->pool);
    *self = (struct unimus){.space = space,
                            .places = pool_make(space->pool, uint32_t, space->members),
                            .turn_began_at = budget_own_ticks(budget),
                            .turn_ends_at =
                                budget_own_ticks(budget) + budget_patience(budget, HEAD_START)};
    return self;
}

void unimus_note(struct unimus *self, struct set set)
{
    struct pool *pool = self->space->pool;
    for (size_t i = 0; i < set.size; i++)
        if (!self->places[set.at[i]]) {
            array_push(pool, &self->members, set.at[i]);
            self->places[set.at[i]] = (uint32_t)self->members.size;
        }
    family_add(pool, &self->found, set);
    struct record *record = &self->records[self->way];
    record->ticks *= FADING;
    record->sets = record->sets * FADING + 1;
    self->has_yielded = true;
}

static void drop_region(struct unimus *self)
{
    if (self->region)
        pool_delete(self->region->pool);
    self->region = NULL;
}

static void update_region(struct unimus *self)
{
    if (!self->region) {
        self->region = self->space->methods->within(self->space, set_of(&self->members));
        self->forbidden = 0;
        self->region_ticks = self->fruitful_ticks = 0;
    }
    for (; self->forbidden < family_size(&self->found); self->forbidden++) {
        struct set set = family_at(&self->found, self->forbidden);
        array_reserve(self->space->pool, &self->renamed, set.size);
        size_t size = 0;
        for (; size < set.size && self->places[set.at[size]] <= self->region->members; size++)
            self->renamed.at[size] = self->places[set.at[size]] - 1;
        if (size == set.size)
            space_forbid(self->region, (struct set){self->renamed.at, size});
    }
}

/* A region that has long found nothing makes way for a wider one. */
static bool leap_in_region(struct unimus *self, numbers *set)
{
    uint64_t start = budget_own_ticks(budget_of(self));
    update_region(self);
    enum leap leap = self->region->methods->leap(self->region, set);
    self->region_ticks += budget_own_ticks(budget_of(self)) - start;
    if (leap == LEAP_LANDED) {
        array_each (member, set)
            *member = self->members.at[*member];
        self->fruitful_ticks = self->region_ticks;
    } else if (leap == LEAP_NONE_LEFT) {
        self->exhausted = self->region->members;
        drop_region(self);
    } else if (self->members.size > self->region->members &&
               self->region_ticks >
                   2 * self->fruitful_ticks + budget_patience(budget_of(self), HEAD_START)) {
        drop_region(self);
    }
    return leap == LEAP_LANDED;
}

static bool is_open(const struct unimus *self, enum way way)
{
    return way != WAY_REGION ||
           (family_size(&self->found) > 1 && self->members.size > self->exhausted);
}

static double price_of(const struct record *record)
{
    return (record->ticks + 1) / (record->sets + 0.5);
}

/* A way's clock runs the faster, the dearer its sets are than the cheapest. Sets are forgotten as
 * barren turns go by, so that all ways share alike in showing that none is left. */
static void charge_turn(struct unimus *self)
{
    struct record *records = self->records, *last = &records[self->way];
    double ticks = (double)(budget_own_ticks(budget_of(self)) - self->turn_began_at);
    last->ticks += ticks;
    if (!self->has_yielded)
        last->sets *= 1 - ticks / (last->ticks + 1);
    double ratio = 1;
    for (enum way way = 0; way < WAYS; way++)
        if (is_open(self, way) && records[way].ticks > 0)
            ratio = fmax(ratio, price_of(last) / price_of(&records[way]));
    last->clock += ticks * fmin(ratio * ratio, MOST_HANDICAP);
}

static void start_turn(struct unimus *self)
{
    struct record *records = self->records;
    self->has_yielded = false;
    self->way = WAY_PLAIN;
    for (enum way way = 0; way < WAYS; way++)
        if (is_open(self, way) && records[way].clock < records[self->way].clock)
            self->way = way;
    /* While it is closed it saves up no time. */
    records[WAY_REGION].clock = fmax(records[WAY_REGION].clock, records[self->way].clock);
    self->turn_began_at = budget_own_ticks(budget_of(self));
    self->turn_ends_at = self->turn_began_at + budget_patience(budget_of(self), TURN);
}

bool unimus_next(struct unimus *self, numbers *set, bool *has_moved)
{
    for (;;) {
        if (budget_own_ticks(budget_of(self)) >= self->turn_ends_at || !is_open(self, self->way)) {
            charge_turn(self);
            start_turn(self);
        }
        if (self->way == WAY_PLAIN)
            return false;
        enum leap leap = LEAP_MISSED;
        if (self->way == WAY_LEAP) {
            *has_moved = true;
            leap = self->space->methods->leap(self->space, set);
        } else if (leap_in_region(self, set)) {
            leap = LEAP_LANDED;
        }
        if (leap == LEAP_LANDED)
            unimus_note(self, set_of(set));
        if (leap != LEAP_MISSED)
            return leap == LEAP_LANDED;
    }
}
