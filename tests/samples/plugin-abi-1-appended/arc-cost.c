/* Arc costs: the paper's, and `hop` more for each lit lightpath of a route, so that routes take room on fewer. */
#include "stg2_plugin.h"

enum { HOP };
static const stg2_parameter parameters[] = {[HOP] = {"hop", STG2_TYPE_REAL, 2, 0, 1000, "In link costs", NULL}};

static double cost(void *state, const stg2_context *context, const stg2_arc *arc) {
    return arc->kind == STG2_ARC_LOGICAL ? arc->paper + context->parameters[HOP] : arc->paper;
}

static const stg2_strategy strategy = {
    STG2_STRATEGY(ARC_COST, "old-arc-cost", "0.1.0", "The paper's costs, and more for each lit lightpath of a route"),
    STG2_PARAMETERS(parameters),
    .cost = cost,
};

STG2_EXPORT(&strategy)
