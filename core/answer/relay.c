/* From a search's sets of members to an answer's sets of literals, with their scores. */
#include "core/answer/gather.h"

struct set relay_name(struct relay *relay, struct set members)
{
    array_reserve(relay->answer->gathering->query->pool, &relay->set, members.size);
    size_t size = 0;
    for (size_t i = 0; i < members.size; i++) {
        lit name = relay->set.at[size] = relay->names[members.at[i]];
        size += name != NO_LIT;
    }
    relay->set.size = size;
    return set_of(&relay->set);
}

void relay_keep(struct relay *relay, struct set members, const struct set *context)
{
    struct answer *answer = relay->answer;
    struct set set = relay->name(relay, members);
    if (relay->order) {
        amount score = scorer_score(relay->order, members);
        array_push(answer->pool, &answer->scores, score);
    }
    gather_keep(answer, (struct finding){.set = set, .context = context});
}

static void relay_take(struct sink *sink, struct set members)
{
    struct relay *relay = (struct relay *)sink;
    if (gather_admit(relay->answer))
        relay_keep(relay, members, NULL);
}

static void relay_take_count(struct sink *sink, const struct count *count)
{
    gather_many(((struct relay *)sink)->answer, count);
}

struct relay relay_make(struct answer *answer, const lit *names)
{
    struct sink sink = {.take = relay_take,
                        .take_count = answer->count_only ? relay_take_count : NULL,
                        .most = answer->has_limit ? answer->limit + 1 : 0};
    return (struct relay){.sink = sink, .answer = answer, .names = names, .name = relay_name};
}

/* All that may unwind comes first, so that a set is never there with another's score. */
static void relay_improve(struct sink *sink, amount bound, const struct set *best)
{
    struct relay *relay = (struct relay *)sink;
    struct optimum_so_far *so_far = &relay->answer->so_far;
    if (best) {
        amount score = scorer_score(relay->optimum, *best);
        struct set set = relay->name(relay, *best);
        array_reserve(relay->answer->pool, &so_far->best, set.size);
        so_far->best.size = 0;
        array_append(relay->answer->pool, &so_far->best, set.at, set.size);
        so_far->best_score = score;
        so_far->has_best = true;
    }
    so_far->bound = scorer_state(relay->optimum, bound);
    so_far->measure = relay->optimum_measure;
}

static struct scorer *new_scorer(const struct theory *theory, const struct weights *weights,
                                 enum measure measure)
{
    struct pool *pool = theory->query->pool;
    struct scorer scorer = scorer_make(theory, pool_copy(pool, weights, sizeof *weights), measure);
    return pool_copy(pool, &scorer, sizeof scorer);
}

static enum arrangement arrangement_of(enum measure order, enum set_kind kind)
{
    if (order == MEASURE_COST)
        return ARRANGE_LOWEST_SCORE_FIRST;
    if (order == MEASURE_PROBABILITY)
        return ARRANGE_HIGHEST_SCORE_FIRST;
    return order && kind == SETS_OF_INTERPRETATIONS ? ARRANGE_LARGEST_FIRST : ARRANGE_PLAINLY;
}

void relay_follow(struct relay *relay, const struct theory *theory, struct selection *selection,
                  enum set_kind kind)
{
    const struct choice *choice = &theory->query->choice;
    struct answer *answer = relay->answer;
    answer->gathering->arrangement = arrangement_of(choice->order, kind);
    if (answer->count_only)
        selection->order = (struct weights){0};
    else if (choice->order == MEASURE_COST || choice->order == MEASURE_PROBABILITY)
        relay->order = new_scorer(theory, &selection->order, choice->order);

    bool is_preferred = selection->preference == PREFERENCE_WEIGHTS;
    if (!answer->wants_progress || !(is_preferred || selection->order.in))
        return;
    relay->optimum_measure = is_preferred ? choice->preferred : choice->order;
    relay->optimum = new_scorer(theory, is_preferred ? &selection->preferred : &selection->order,
                                relay->optimum_measure);
    relay->sink.improve = relay_improve;
}
