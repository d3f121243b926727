#include "core/maxsat/lagrangian.h"

#include "core/maxsat/cliques.h"

#include <math.h>

/* Far more than the rounding of all the steps between two assumptions, as a share of the terms. */
static const double ROUNDING = 1e-10;

static void add_row(struct pool *pool, struct rows *rows, struct set lits, struct row row)
{
    row.start = (uint32_t)rows->lits.size;
    row.size = (uint32_t)lits.size;
    array_append(pool, &rows->lits, lits.at, lits.size);
    array_push(pool, &rows->list, row);
}

static void add_new_row(struct lagrangian *self, struct set lits, size_t need)
{
    struct row row = {.need = (uint32_t)need, .number = (uint32_t)self->prices.size};
    array_push(self->pool, &self->prices, 0);
    add_row(self->pool, &self->all, lits, row);
    add_row(self->pool, &self->trunk, lits, row);
    budget_spend(pool_budget(self->pool), 2 + lits.size / 4);
}

void lagrangian_add(struct lagrangian *self, struct set clause)
{
    add_new_row(self, clause, 1);
}

static size_t add_groups(struct lagrangian *self, const struct family *groups)
{
    for (size_t i = 0; i < family_size(groups); i++)
        add_new_row(self, family_at(groups, i), family_at(groups, i).size - 1);
    return family_size(groups);
}

bool lagrangian_cut(struct lagrangian *self)
{
    for (uint32_t var = 0; var < self->objective->vars; var++)
        if (self->values[lit_make(var, false)])
            self->shares[var] = self->values[lit_make(var, false)] > 0;
    return add_groups(self, cliques_separate(self->graph, self->shares));
}

struct lagrangian lagrangian_make(struct pool *pool, const struct objective *objective)
{
    size_t vars = objective->vars;
    struct lagrangian self = {.pool = pool,
                              .objective = objective,
                              .graph = cliques_new(pool, &objective->clauses, objective->vars),
                              .values = pool_make(pool, int8_t, 2 * vars),
                              .is_free = pool_make(pool, bool, vars),
                              .shares = pool_make(pool, double, vars),
                              .reduced = pool_make(pool, double, vars),
                              .aims = pool_make(pool, double, 2 * vars),
                              .scale = 1};
    array_reserve(pool, &self.free, vars);
    add_groups(&self, cliques_cover(self.graph));
    for (size_t i = 0; i < family_size(&objective->clauses); i++)
        if (family_at(&objective->clauses, i).size != 2)
            lagrangian_add(&self, family_at(&objective->clauses, i));
    for (size_t var = 0; var < vars; var++)
        self.shares[var] = 0.5;
    return self;
}

static void copy_rows(struct pool *pool, struct rows *to, const struct rows *from)
{
    to->list.size = to->lits.size = 0;
    array_append(pool, &to->list, from->list.at, from->list.size);
    array_append(pool, &to->lits, from->lits.at, from->lits.size);
}

void lagrangian_narrow(struct lagrangian *self)
{
    copy_rows(self->pool, &self->trunk, &self->open);
}

void lagrangian_widen(struct lagrangian *self)
{
    copy_rows(self->pool, &self->trunk, &self->all);
}

static void find_open_rows(struct lagrangian *self)
{
    struct rows *open = &self->open;
    array_reserve(self->pool, &open->list, self->trunk.list.size + 1);
    array_reserve(self->pool, &open->lits, self->trunk.lits.size + 1);
    const int8_t *values = self->values;
    uint32_t count = 0, end = 0, *lits = open->lits.at;
    array_each (row, &self->trunk.list) {
        struct set from = row_lits(&self->trunk, row);
        uint32_t size = 0, held = 0;
        for (size_t i = 0; i < from.size; i++) {
            lits[end + size] = from.at[i];
            size += !values[from.at[i]];
            held += values[from.at[i]] > 0;
        }
        open->list.at[count] = (struct row){end, size, row->need - held, .number = row->number};
        count += held < row->need;
        end += held < row->need ? size : 0;
    }
    open->list.size = count;
    open->lits.size = end;
}

static void aim(struct lagrangian *self, uint32_t var)
{
    double share = self->shares[var] - self->reduced[var] / self->scale;
    self->aims[lit_make(var, false)] = share;
    self->aims[lit_make(var, true)] = 1 - share;
}

void lagrangian_rescale(struct lagrangian *self, double scale)
{
    self->scale = scale;
    array_each (var, &self->free)
        aim(self, *var);
}

/* Each literal's earnings are summed where its aim will be. */
static void find_reduced_costs(struct lagrangian *self)
{
    const amount *costs = self->objective->costs;
    double *earnings = self->aims;
    memset(earnings, 0, 2 * sizeof *earnings * self->objective->vars);
    memset(self->is_free, false, self->objective->vars);
    array_each (row, &self->open.list) {
        struct set lits = row_lits(&self->open, row);
        double price = self->prices.at[row->number];
        for (size_t i = 0; i < lits.size; i++) {
            earnings[lits.at[i]] += price;
            row->negatives += lit_is_negated(lits.at[i]);
            self->is_free[lit_var(lits.at[i])] = true;
        }
    }
    self->free.size = 0;
    self->false_cost = 0;
    for (uint32_t var = 0; var < self->objective->vars; var++) {
        lit yes = lit_make(var, false), no = lit_not(yes);
        if (!self->is_free[var])
            continue;
        self->free.at[self->free.size++] = var;
        self->reduced[var] = (double)(costs[yes] - costs[no]) - earnings[yes] + earnings[no];
        self->false_cost += (double)costs[no];
        aim(self, var);
    }
}

void lagrangian_assume(struct lagrangian *self, struct set literals)
{
    memset(self->values, 0, 2 * (size_t)self->objective->vars);
    self->paid = self->objective->base;
    for (size_t i = 0; i < literals.size; i++) {
        self->values[literals.at[i]] = 1;
        self->values[lit_not(literals.at[i])] = -1;
        self->paid += self->objective->costs[literals.at[i]];
    }
    find_open_rows(self);
    find_reduced_costs(self);
    budget_spend(pool_budget(self->pool), 4 + (self->trunk.lits.size + self->objective->vars) / 4);
}

static inline double cut(double share)
{
    share = share < 1 ? share : 1;
    return share > 0 ? share : 0;
}

/* How far to move the aims of a row so that it is just met. It may fall short, but never
 * overshoots: it divides by all the shares that could move on the way. */
static inline double find_move(const double *aims, struct set lits, double lack)
{
    double low = lack > 0 ? -lack : 0, high = lack > 0 ? 1 : 1 - lack;
    uint32_t moving = 0;
    for (size_t i = 0; i < lits.size; i++)
        moving += (aims[lits.at[i]] > low) & (aims[lits.at[i]] < high);
    return lack / (moving ? moving : 1);
}

static void improve_prices(struct lagrangian *self)
{
    double *aims = self->aims, scale = self->scale, inverse = 1 / scale;
    array_each (row, &self->open.list) {
        struct set lits = row_lits(&self->open, row);
        double *price = &self->prices.at[row->number], lack = row->need;
        for (size_t i = 0; i < lits.size; i++)
            lack -= cut(aims[lits.at[i]]);
        if (lack == 0 || (lack < 0 && *price == 0))
            continue;
        double next = *price + scale * find_move(aims, lits, lack);
        next = next > 0 ? next : 0;
        double move = (next - *price) * inverse;
        *price = next;
        for (size_t i = 0; i < lits.size; i++) {
            aims[lits.at[i]] += move;
            aims[lit_not(lits.at[i])] -= move;
        }
    }
}

/* With every free variable false, the rows lack what their negative literals do not give. */
double lagrangian_step(struct lagrangian *self)
{
    improve_prices(self);
    double bound = self->false_cost, size = self->false_cost;
    array_each (row, &self->open.list) {
        bound += self->prices.at[row->number] * ((double)row->need - row->negatives);
        size += self->prices.at[row->number] * row->size;
    }
    array_each (var, &self->free) {
        double share = self->aims[lit_make(*var, false)];
        double reduced = self->reduced[*var] = (self->shares[*var] - share) * self->scale;
        bound += reduced < 0 ? reduced : 0;
        size += fabs(reduced) + self->scale;
        self->shares[*var] = cut(share);
        aim(self, *var);
    }
    budget_spend(pool_budget(self->pool), 4 + (self->open.lits.size + self->free.size) / 4);
    return bound - ROUNDING * size;
}

bool lagrangian_round(const struct lagrangian *self, bool *assignment)
{
    array_each (row, &self->open.list) {
        struct set lits = row_lits(&self->open, row);
        uint32_t held = 0;
        for (size_t i = 0; i < lits.size; i++)
            held += (self->shares[lit_var(lits.at[i])] < 0.5) == lit_is_negated(lits.at[i]);
        if (held < row->need)
            return false;
    }
    for (uint32_t var = 0; var < self->objective->vars; var++) {
        lit no = lit_make(var, true);
        if (self->values[no])
            assignment[var] = self->values[no] > 0;
        else
            assignment[var] =
                self->is_free[var] ? self->shares[var] < 0.5 : self->objective->costs[no] == 0;
    }
    return true;
}
