/* The sets of the contradictions' labels, each filed under its last member, and the answers that
 * are sifted through them. */
#include "core/memo/network.h"

static struct nogood_entry *entry_at(const struct network *network, uint32_t number)
{
    return column_at(&network->entries, number - 1, sizeof(struct nogood_entry));
}

static void file_nogoods(struct network *network, uint32_t number)
{
    const struct node *node = node_at(network, number);
    label_each (offset, node->label) {
        struct set set = label_set(node->label, offset);
        uint32_t *list = set.size ? &node_at(network, lit_var(set.at[set.size - 1]))->nogoods
                                  : &network->empty_nogoods;
        uint32_t entry = network->unused_entries;
        if (entry) {
            network->unused_entries = entry_at(network, entry)->next;
        } else {
            column_push(network->pool, &network->entries, sizeof(struct nogood_entry));
            entry = network->entries.size;
        }
        *entry_at(network, entry) = (struct nogood_entry){number, node->generation, offset, *list};
        *list = entry;
    }
}

static void settle_contradictions(struct network *network)
{
    for (; network->unsettled.size; network->unsettled.size--) {
        network_settle(network, array_last(&network->unsettled));
        file_nogoods(network, array_last(&network->unsettled));
    }
}

/* Whether a list has a nogood within `set`. If `set` is one of the contradiction `owner`, its
 * equals count only in earlier ones, so that just one of them passes for minimal. */
static bool list_has_part_of(struct network *network, uint32_t *link, struct set set,
                             uint32_t owner)
{
    while (*link) {
        spend(network, 2 + set.size / 8);
        uint32_t number = *link;
        struct nogood_entry *entry = entry_at(network, number);
        const struct node *node = node_at(network, entry->node);
        if (entry->generation != node->generation) {
            *link = entry->next;
            entry->next = network->unused_entries;
            network->unused_entries = number;
            continue;
        }
        struct set nogood = label_set(node->label, entry->offset);
        if (is_subset(nogood, set) && (!owner || nogood.size < set.size || entry->node < owner))
            return true;
        link = &entry->next;
    }
    return false;
}

static void answer_unless_beaten(struct network *network, struct set set, uint32_t owner)
{
    spend(network, 2 + set.size / 2);
    if (list_has_part_of(network, &network->empty_nogoods, set, owner))
        return;
    for (size_t i = 0; i < set.size && network->entries.size; i++)
        if (list_has_part_of(network, &node_at(network, lit_var(set.at[i]))->nogoods, set, owner))
            return;
    family_add(network->pool, &network->answer, set);
}

static bool lies_within(struct network *network, struct set set, const struct set *within)
{
    if (within)
        spend(network, 2 + within->size / 8);
    return !within || is_subset(set, *within);
}

void network_answer_label(struct network *network, uint32_t symbol, const struct set *within)
{
    network_settle(network, symbol);
    const struct label *label = node_at(network, symbol)->label;
    if (label)
        settle_contradictions(network);
    label_each (offset, label)
        if (lies_within(network, label_set(label, offset), within))
            answer_unless_beaten(network, label_set(label, offset), 0);
}

/* Answering unlinks stale entries, but never the live one at which this walk stands. */
static void answer_from_list(struct network *network, uint32_t number, const struct set *within)
{
    for (; number; number = entry_at(network, number)->next) {
        spend(network, 2);
        const struct nogood_entry *entry = entry_at(network, number);
        const struct node *node = node_at(network, entry->node);
        if (entry->generation == node->generation &&
            lies_within(network, label_set(node->label, entry->offset), within))
            answer_unless_beaten(network, label_set(node->label, entry->offset), entry->node);
    }
}

void network_answer_nogoods(struct network *network, const struct set *within)
{
    settle_contradictions(network);
    if (within) {
        answer_from_list(network, network->empty_nogoods, within);
        for (size_t i = 0; i < within->size && network->entries.size; i++)
            answer_from_list(network, node_at(network, lit_var(within->at[i]))->nogoods, within);
        return;
    }
    for (uint32_t i = 0; i < network->contradictions.size; i++) {
        spend(network, 1);
        const struct label *label = node_at(network, CONTRADICTION + i)->label;
        label_each (offset, label)
            answer_unless_beaten(network, label_set(label, offset), CONTRADICTION + i);
    }
}
