/* Whether a member is in some nogood, by abstraction refinement (Janota and Marques-Silva).
 *
 * It is, if some model lacks it and no other model has it as well as that one's members. One solver
 * proposes such a model, and another tries to repair it. A repair sets some variables, and the
 * first solver then learns to propose only models for which that change fails. */
#ifndef CORE_MPL_MEMBERSHIP_H
#define CORE_MPL_MEMBERSHIP_H

#include "core/sat/problem.h"
#include "core/sat/sat.h"

enum membership_verdict { MEMBERSHIP_OPEN, MEMBERSHIP_IN, MEMBERSHIP_OUT };

/* The problem is normal, has no scenarios, and is borrowed. */
struct membership *membership_new(struct pool *pool, const struct problem *problem,
                                  struct sat_statistics *statistics);

/* Works for about `ticks`. With MEMBERSHIP_IN, `nogood` is a minimal one that has the member. */
enum membership_verdict membership_decide(struct membership *self, uint32_t member, uint64_t ticks,
                                          numbers *nogood);

#endif
