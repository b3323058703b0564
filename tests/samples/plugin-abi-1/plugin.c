/* A plugin as it was written for version 1 of the interface. Never change this file or the header beside it.
 *
 * It has a strategy of each family. Each acts as a built-in one does, and checks that what it reads from the host fits
 * together, so a field that moves either fails the run or changes the plan. */
#include <stdlib.h>

#include "stg2_plugin.h"

#define EXPECT(CONTEXT, FACT) ((FACT) ? (void)0 : (CONTEXT)->fail(CONTEXT, #FACT))

static const stg2_parameter parameters[] = {
    {"on", STG2_TYPE_SWITCH, 1, 0, 1, "A switch", NULL},
    {"whole", STG2_TYPE_INTEGER, 3, 1, 9, "An integer", NULL},
    {"part", STG2_TYPE_REAL, 0.5, 0, 1, "A number", NULL},
    {"colour", STG2_TYPE_CHOICE, 2, 0, 0, "A choice", "red,green,blue"},
};

static void *create(const stg2_context *context) {
    const double *values = context->parameters;
    EXPECT(context, values[0] == 1 && values[1] == 3 && values[2] == 0.5 && values[3] == 2);
    EXPECT(context, context->size >= sizeof *context && context->seed == 1 && context->capacity == 100000);
    EXPECT(context, context->words == (context->wavelengths + 63) / 64 && context->demand_count > 0);
    const stg2_demand *last = &context->demands[context->demand_count - 1];
    EXPECT(context, last->source != last->target && last->volume > 0 && last->volume <= context->capacity);
    return malloc(1);
}

static stg2_scope begin(void *state, const stg2_search *search) {
    const stg2_request *request = &search->request;
    EXPECT(search->context, state && search->size >= sizeof *search && search->may_light <= 1);
    EXPECT(search->context, request->level <= 2 && request->demand.source != request->demand.target);
    return (stg2_scope){STG2_SCOPE_LOGICAL | STG2_SCOPE_PHYSICAL | STG2_SCOPE_SLACK, 0};
}

static void check_label(const stg2_search *search, const stg2_label *label) {
    const stg2_context *context = search->context;
    const stg2_label *parent = stg2_parent(search, label);
    EXPECT(context, !label->removed && stg2_visits_node(search, label, search->request.demand.source));
    if (label->step == STG2_STEP_LIGHTPATH) {
        size_t count;
        const uint32_t *nodes = search->lightpath_nodes(search, label->arc, &count);
        EXPECT(context, count >= 2 && nodes[0] + nodes[count - 1] == parent->node + label->node);
    }
    if (label->step != STG2_STEP_LINK) return;
    const stg2_link *link = &context->links[label->arc];
    EXPECT(context, label->layer == STG2_LAYER_PHYSICAL && stg2_uses_link(search, label, label->arc));
    EXPECT(context, link->ends[0] + link->ends[1] == parent->node + label->node);
    EXPECT(context, label->segment == parent->segment + link->length && label->segment <= context->reach);
    EXPECT(context, label->cost >= parent->cost + STG2_COST_UNIT);
    for (uint32_t down = 0; down < search->request.level; down++)
        EXPECT(context, search->request.failed[down] != label->arc);
    for (uint32_t word = 0; word < context->words; word++)
        EXPECT(context, !(stg2_wavelengths(search, label)[word] & ~stg2_free_wavelengths(search, label->arc)[word]));
}

/* Rules 1 and 2, the latter by naming the wavelengths. */
static uint32_t compare(void *state, const stg2_search *search, const stg2_label *strong, const stg2_label *weak) {
    check_label(search, weak);
    if (strong->cost > weak->cost || strong->segment > weak->segment) return STG2_STRIKE_NOTHING;
    if (weak->layer == STG2_LAYER_LOGICAL) return STG2_STRIKE_ALL;
    for (uint32_t word = 0; word < search->context->words; word++)
        search->struck[word] = stg2_wavelengths(search, strong)[word];
    return STG2_STRIKE_THESE;
}

STG2_LOOPS(rule, compare, NULL, NULL)

static void pack(void *state, const stg2_context *context, const uint64_t *volumes, size_t count, uint64_t capacity,
                 uint32_t *groups) {
    for (size_t demand = 0; demand < count; demand++) {
        EXPECT(context, volumes[demand] > 0 && volumes[demand] <= capacity && capacity == context->capacity);
        groups[demand] = demand;
    }
}

static int by_links(const void *one, const void *other) {
    const stg2_pending *a = one, *b = other;
    return a->first != b->first ? (int)a->first - (int)b->first : (int)a->last - (int)b->last;
}

static void arrange(void *state, const stg2_context *context, stg2_pending *scenarios, size_t count) {
    EXPECT(context, count == 0 || scenarios[count - 1].unplanned > 0);
    qsort(scenarios, count, sizeof *scenarios, by_links);
}

static uint32_t shortlist(void *state, const stg2_context *context) {
    return UINT32_MAX;
}

static int64_t choose(void *state, const stg2_context *context, const stg2_request *request,
                      const stg2_candidate *candidates, size_t count) {
    size_t best = 0;
    for (size_t position = 0; position < count; position++) {
        const stg2_candidate *route = &candidates[position], *held = &candidates[best];
        EXPECT(context, route->borrowed <= route->lightpaths && route->lightpaths <= route->links);
        EXPECT(context, route->least_room + request->demand.volume <= context->capacity);
        if (route->total_room != held->total_room ? route->total_room < held->total_room
                                                  : route->borrowed < held->borrowed)
            best = position;
    }
    return best;
}

static void estimate(void *state, const stg2_context *context, uint32_t target, uint32_t *costs) {
    for (uint32_t node = 0; node < context->node_count; node++) costs[node] = node == target ? 0 : UINT32_MAX / 2;
    for (uint32_t round = 0; round < context->node_count; round++)
        for (uint32_t node = 0; node < context->node_count; node++)
            for (uint32_t arc = context->neighbour_starts[node]; arc < context->neighbour_starts[node + 1]; arc++) {
                const stg2_neighbour *next = &context->neighbours[arc];
                EXPECT(context, next->link < context->link_count);
                if (costs[next->node] + STG2_COST_UNIT < costs[node]) costs[node] = costs[next->node] + STG2_COST_UNIT;
            }
}

static const stg2_strategy strategies[] = {
    {STG2_STRATEGY(DOMINANCE, "old-rules", "1.0", "As rule-1,rule-2"), STG2_PARAMETERS(parameters), .create = create,
     .destroy = free, .begin = begin, .screen = rule_screen, .prune = rule_prune},
    {STG2_STRATEGY(AGGREGATION, "old-aggregation", "1.0", "As none"), .pack = pack},
    {STG2_STRATEGY(ORDERING, "old-ordering", "1.0", "As link-order"), .arrange = arrange},
    {STG2_STRATEGY(REUSE, "old-reuse", "1.0", "As best-fit"), .shortlist = shortlist, .choose = choose},
    {STG2_STRATEGY(BOUND, "old-bound", "1.0", "As minimum-hop"), .estimate = estimate},
};

STG2_EXPORT(&strategies[0], &strategies[1], &strategies[2], &strategies[3], &strategies[4])
