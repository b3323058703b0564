/* A dominance rule: as the paper's rule 2, but the shorter label also wins when it is dearer by up to `slack`. */
#include "stg2_plugin.h"

enum { SLACK };
static const stg2_parameter parameters[] = {[SLACK] = {"slack", STG2_TYPE_REAL, 1, 0, 1000, "In link costs", NULL}};

static stg2_scope begin(void *state, const stg2_search *search) {
    return (stg2_scope){STG2_SCOPE_PHYSICAL, 0};
}

static uint32_t compare(void *state, const stg2_search *search, const stg2_label *strong, const stg2_label *weak) {
    int near_enough = strong->cost <= weak->cost + search->context->parameters[SLACK] * STG2_COST_UNIT;
    return near_enough && strong->segment <= weak->segment ? STG2_STRIKE_SHARED : STG2_STRIKE_NOTHING;
}

STG2_LOOPS(rule, compare, NULL, NULL)

static const stg2_strategy strategy = {
    STG2_STRATEGY(DOMINANCE, "@NAME@", "0.1.0", "A shorter label wins even where it is a little dearer"),
    STG2_PARAMETERS(parameters),
    .knows_events = 1,
    .begin = begin,
    .screen = rule_screen,
    .prune = rule_prune,
};

STG2_EXPORT(&strategy)
