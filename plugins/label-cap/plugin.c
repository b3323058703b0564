/* A cap of k labels a node, as in beam search. The paper's rules keep every trade-off between cost and length, however
 * many there are. This keeps the k cheapest labels at each physical node, which bounds the work of a search. It may
 * drop a short label that would have reached further, and so light a lightpath more. */
#include "stg2_plugin.h"

enum { K };

static const stg2_parameter parameters[] = {
    [K] = {"k", STG2_TYPE_INTEGER, 2, 1, 1000000, "The most labels at a physical node", NULL},
};

static stg2_scope begin(void *state, const stg2_search *search) {
    (void)state, (void)search;
    return (stg2_scope){STG2_SCOPE_PHYSICAL, 0};
}

/* A newcomer stays unless k labels are at least as cheap. */
static int admit(void *state, const stg2_search *search, const uint32_t *rivals, uint32_t count,
                 const stg2_label *newcomer) {
    (void)state;
    uint32_t ahead = 0;
    for (uint32_t position = 0; position < count; position++) {
        const stg2_label *rival = &search->labels[rivals[position]];
        ahead += !rival->removed && rival->cost <= newcomer->cost;
    }
    return ahead < search->context->parameters[K];
}

/* While the newcomer makes more than k, the dearest rival goes. */
static int64_t evict(void *state, const stg2_search *search, const uint32_t *rivals, uint32_t count,
                     const stg2_label *newcomer) {
    (void)state, (void)newcomer;
    uint32_t live = 0, highest = 0;
    int64_t dearest = -1;
    for (uint32_t position = 0; position < count; position++) {
        const stg2_label *rival = &search->labels[rivals[position]];
        if (rival->removed) continue;
        live++;
        if (rival->cost >= highest) highest = rival->cost, dearest = position;
    }
    return live >= search->context->parameters[K] ? dearest : -1;
}

STG2_LOOPS(cap, NULL, admit, evict)

static const stg2_strategy rule = {
    STG2_STRATEGY(DOMINANCE, "label-cap", "0.1.0", "Keeps the k cheapest labels at each physical node"),
    STG2_PARAMETERS(parameters),
    .knows_events = 1,
    .begin = begin,
    .screen = cap_screen,
    .prune = cap_prune,
};

STG2_EXPORT(&rule)
