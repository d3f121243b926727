/* One pass that copies a circuit from its leaves up, and the passes that circuit_simplify runs.
 * The copy has no two gates alike, no gate with one input and no constant input. */
#ifndef CORE_DIAGRAM_REWRITE_H
#define CORE_DIAGRAM_REWRITE_H

#include "core/diagram/circuit.h"
#include "core/diagram/keys.h"

struct rewrite {
    struct pool *pool; /* for the pass's own use; it ends with the pass */
    struct budget *budget;
    struct circuit *from, *to;
    numbers order;    /* the ANDs and ORs that the roots reach; inputs first, but for cycles */
    uint32_t *uses;   /* for each gate, as an input or a root */
    uint32_t *images; /* for each gate, its copy once the pass has set it */
    numbers inputs;   /* gates of `to`, gathered for rewrite_gate */
    numbers stand_ins;
    uint32_t *table;
    size_t table_size, table_used;
};

/* Begins a copy of `from` in a new child of `pool`. The leaves have their images already. */
struct rewrite rewrite_begin(struct pool *pool, struct circuit *from);

/* The copy of a gate. On a cycle that may be a stand-in, which is wired up at the end. */
uint32_t rewrite_image(struct rewrite *rewrite, uint32_t gate);

static inline void rewrite_push(struct rewrite *rewrite, uint32_t image)
{
    array_push(rewrite->pool, &rewrite->inputs, image);
}

/* Pops `inputs` down to `start`, and returns a gate of `to` that joins them. */
uint32_t rewrite_gate(struct rewrite *rewrite, enum gate_kind kind, size_t start);

/* Copies `gate` if it is a NOT, which no pass takes apart, and says whether it is. */
bool rewrite_negation(struct rewrite *rewrite, uint32_t gate);

/* Deletes `from`, and returns the copy. */
struct circuit *rewrite_end(struct rewrite *rewrite);

/* Pushes one gate for each rank in `classes`, whose numbers are gates of `from`, and empties it. */
void rewrite_push_classes(struct rewrite *rewrite, enum gate_kind kind, keys *classes);

/* The ORs on a cycle of ORs are all equal. One takes the inputs of all, and the rest become wires
 * from it, in place. */
void circuit_collapse_cycles(struct circuit *circuit);

/* ab + ac becomes a(b + c), and the same with AND and OR swapped. */
void rewrite_by_factoring(struct rewrite *rewrite);

/* a + f(a) becomes a + f(false), and the same with AND and true. */
void rewrite_by_absorbing(struct rewrite *rewrite);

/* Inputs that share no leaf with the rest of the circuit get a gate of their own. */
void rewrite_by_isolating(struct rewrite *rewrite);

#endif
