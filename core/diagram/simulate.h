/* The BDDs of a circuit's roots under one order, built in as many sittings as it takes. */
#ifndef CORE_DIAGRAM_SIMULATE_H
#define CORE_DIAGRAM_SIMULATE_H

#include "core/diagram/circuit.h"
#include "core/diagram/nodes.h"

/* What the evaluations of one circuit have in common. */
struct schedule {
    const struct circuit *circuit; /* numbered as modules_extract does */
    struct family users;
    /* The gates fall into stretches that no cycle leaves. For each gate, the end of its own. */
    uint32_t *stretch_end;
    uint32_t *needed_until; /* for each gate, the end of the last stretch that reads it */
};

struct schedule schedule_make(struct pool *pool, const struct circuit *circuit);
bool schedule_has_cycle(const struct schedule *schedule);

struct simulation;

/* `order` lists the leaves from the top. It borrows `schedule`, and lives in the pool of `nodes`.
 */
struct simulation *simulation_new(struct nodes *nodes, const struct schedule *schedule,
                                  struct set order);

/* Before it first runs: takes `bdd` for the value of a gate, which is then never evaluated. */
void simulation_preset(struct simulation *simulation, uint32_t gate, uint32_t bdd);

/* Before it first runs: cuts each gate off at the limit that `limits` has for its item. The other
 * two are as for bounded_new. On a circuit with no NOT `is_inverted` may be NULL, which makes the
 * values ZDDs of minimal solutions. */
void simulation_truncate(struct simulation *simulation, const uint32_t *sizes,
                         const bool *is_inverted, const uint32_t *limits);

/* Before it first runs: has it sift whenever its BDDs have grown, and keep `order` up to date. */
void simulation_allow_sifting(struct simulation *simulation, numbers *order);

/* By what factor the last sifting shrank the BDDs; 0 if there was none. */
uint32_t simulation_shrinkage(const struct simulation *simulation);

/* Goes on to the end. After STOP_STALLED it may be called again, and little is lost. */
void simulation_run(struct simulation *simulation);

struct progress {
    uint64_t steps; /* operations done; under any order they come to the same total */
    uint64_t nodes; /* made by those operations */
};

struct progress simulation_progress(const struct simulation *simulation);

/* At the end, the BDD of a root. */
uint32_t simulation_value(const struct simulation *simulation, uint32_t gate);

#endif
