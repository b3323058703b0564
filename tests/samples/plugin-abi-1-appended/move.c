/* A move: it takes a spare lightpath from each terminal of a group, and joins the terminals and the two far ends in their
 * place. The group then has a backup route that passes through no other node. */
#include "stg2_plugin.h"

enum { TRIES };
static const stg2_parameter parameters[] = {
    [TRIES] = {"tries", STG2_TYPE_INTEGER, 4, 1, 100, "How many lightpaths at a terminal are drawn to find a spare one", NULL}};

/* A spare lightpath at the node, whose other end goes to `far`; or STG2_NONE. */
static uint32_t spare_at(const stg2_context *context, const stg2_layout *layout, uint32_t node, uint32_t *far) {
    uint32_t count = 0;
    while (layout->lightpath_at(layout, node, count) != STG2_NONE) count++;
    for (int tries = 0; count > 0 && tries < context->parameters[TRIES]; tries++) {
        uint32_t lightpath = layout->lightpath_at(layout, node, layout->below(layout, count));
        stg2_lit lit = layout->lightpath(layout, lightpath);
        *far = lit.nodes[lit.nodes[0] == node ? lit.node_count - 1 : 0];
        if (lit.group_count == 0) return lightpath;
    }
    return STG2_NONE;
}

static void propose(void *state, const stg2_context *context, const stg2_layout *layout) {
    stg2_demand demand = layout->group(layout, layout->below(layout, layout->group_count)).demand;
    uint32_t far[2], one = spare_at(context, layout, demand.source, &far[0]);
    uint32_t other = one == STG2_NONE ? one : spare_at(context, layout, demand.target, &far[1]);
    if (other == STG2_NONE || one == other) return;
    layout->close(layout, one);
    layout->close(layout, other);
    layout->open(layout, demand.source, demand.target);
    layout->open(layout, far[0], far[1]);
}

static const stg2_strategy strategy = {
    STG2_STRATEGY(MOVE, "old-move", "0.1.0", "Exchange the ends of two spare lightpaths, so that one joins a group's terminals"),
    STG2_PARAMETERS(parameters),
    .propose = propose,
};

STG2_EXPORT(&strategy)
