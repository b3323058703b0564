/* The plugin interface of stg2-lab, version 1, for C99 and later. MIT licence.
 *
 * A library exports one function, stg2_plugin_entry, which STG2_EXPORT writes. Records that begin with `size` may grow
 * at their end in later releases; all others are frozen. Whoever allocates frees. Pointers from the host last for one
 * call, except the context, which lasts until `destroy`. Each worker thread has a state of its own, and no state is in
 * two calls at once.
 *
 * Lengths are metres and volumes Mbps. Nodes and links are positions in the instance, from 0. A set of wavelengths is
 * `context->words` words, in which wavelength w is bit w % 64 of word w / 64.
 *
 * An event is the failure of a link or of a risk, which takes down several links. Event i is link i, and event
 * link_count + j is risk j. Only a strategy that sets `knows_events` is told of risks in a scenario. Any other is shown
 * one of the risk's links in its place. */
#ifndef STG2_PLUGIN_H
#define STG2_PLUGIN_H

#include <stddef.h>
#include <stdint.h>

#define STG2_ABI_VERSION 1

/* Costs are whole numbers. This is the paper's cost of 1, the least that a link costs there. */
#define STG2_COST_UNIT 256

/* ---- What every strategy sees ---- */

typedef struct stg2_link {
    uint32_t ends[2];
    uint64_t length; /* Beyond the reach, the link carries no lightpath. */
} stg2_link;

typedef struct stg2_neighbour {
    uint32_t node, link;
} stg2_neighbour;

typedef struct stg2_demand {
    uint32_t source, target;
    uint64_t volume;
} stg2_demand;

typedef struct stg2_risk {
    const uint32_t *links; /* All that it takes down, ascending: those at its nodes too. */
    uint32_t link_count;
    uint32_t alone; /* If not 0, it is never one of two events. */
} stg2_risk;

/* A lightpath that exists before the run. */
typedef struct stg2_installed {
    const uint32_t *links; /* From one end to the other. */
    uint32_t link_count, wavelength;
} stg2_installed;

#define STG2_NO_LIMIT UINT64_MAX

/* What a demand asks of its routes. */
typedef struct stg2_service {
    uint64_t max_length, max_working_length; /* Of any route, and of the working route; or STG2_NO_LIMIT. */
    const uint32_t *pinned;                  /* Its working route, as positions in context->installed. */
    uint32_t pinned_count;                   /* 0 unless that route is given. */
    uint32_t survive;                        /* The number of events that it must survive: 0, 1 or 2. */
} stg2_service;

typedef struct stg2_context {
    uint32_t size;
    uint32_t node_count, link_count, demand_count, wavelengths, words;
    uint64_t capacity, reach;
    uint64_t seed; /* The run's. A strategy that draws on nothing else repeats itself. */
    const stg2_link *links;
    const stg2_demand *demands;
    /* The usable links at node n are neighbours[neighbour_starts[n]] up to neighbours[neighbour_starts[n + 1]]. */
    const uint32_t *neighbour_starts;
    const stg2_neighbour *neighbours;
    /* The run's values, in the order declared. A switch is 0 or 1, and a choice is its position. */
    const double *parameters;
    /* Ends the run with this message, which is copied, once the current call has returned. */
    void (*fail)(const struct stg2_context *context, const char *message);
    const void *host;

    /* The first release lacks the rest: see stg2_has_services. */
    uint32_t risk_count, installed_count;
    const stg2_risk *risks;
    const stg2_installed *installed;
    const stg2_service *services; /* By demand. */
    const uint64_t *taken;        /* By link: the set of wavelengths that no lightpath may use there. */
} stg2_context;

typedef struct stg2_request {
    stg2_demand demand; /* The group that needs a route. */
    uint32_t level;     /* The first `level` of `failed` are the events, in order: see stg2_is_down. */
    uint32_t failed[2];
} stg2_request;

/* ---- Dominance ---- */

enum { STG2_LAYER_LOGICAL = 0, STG2_LAYER_PHYSICAL = 1 };
enum { STG2_STEP_START = 0, STG2_STEP_LIGHTPATH, STG2_STEP_TRANSMITTER, STG2_STEP_LINK, STG2_STEP_RECEIVER };

typedef struct stg2_label {
    uint64_t segment; /* The length of the lightpath under way; 0 on the logical layer. */
    uint32_t cost;    /* Without the bound, which is the same for all labels at a node. */
    uint32_t node;
    uint32_t step;   /* The kind of its last arc: STG2_STEP_... */
    uint32_t arc;    /* The lightpath or link of that step. Other steps leave it unset. */
    uint32_t parent; /* A position in search->labels, unless the step is STG2_STEP_START. */
    uint8_t layer, removed;
} stg2_label;

typedef struct stg2_search {
    uint32_t size;
    uint32_t may_light; /* If 0, as for a parallel worker, all labels are on the logical layer. */
    const stg2_context *context;
    stg2_request request;
    const uint64_t *free;        /* By link: see stg2_free_wavelengths. */
    const stg2_label *labels;    /* Not to be read in `begin`. */
    const uint64_t *wavelengths; /* By label: see stg2_wavelengths. */
    uint64_t *struck;            /* Write all its words before answering STG2_STRIKE_THESE. */
    /* The nodes of a lit lightpath, from one end to the other. */
    const uint32_t *(*lightpath_nodes)(const struct stg2_search *search, uint32_t lightpath, size_t *count);
    const void *host;
} stg2_search;

/* With STG2_SCOPE_SLACK, a rule promises to remove any new logical label that costs at least `logical_slack` more than
 * an earlier one at its node. The search then turns those away without a call. */
enum { STG2_SCOPE_LOGICAL = 1, STG2_SCOPE_PHYSICAL = 2, STG2_SCOPE_SLACK = 4 };

/* With one of these, a rule promises to strike exactly when the strong label is no dearer and its segment no longer:
 * with STG2_STRIKE_ALL, or with STG2_STRIKE_SHARED. Where all rules on a layer promise so, they need not be called. */
enum { STG2_SCOPE_REMOVES = 8, STG2_SCOPE_SHARES = 16 };

typedef struct stg2_scope {
    uint32_t flags, logical_slack;
} stg2_scope;

/* What the weak label loses. With no wavelength left, it is removed. */
enum {
    STG2_STRIKE_NOTHING = 0,
    STG2_STRIKE_ALL = 1,
    STG2_STRIKE_SHARED = 2, /* The wavelengths that the strong label has too. */
    STG2_STRIKE_THESE = 3,  /* The wavelengths in search->struck. */
    STG2_STRIKE_EVICT = 4   /* Not for a pair: see stg2_scan. */
};

typedef struct stg2_answer {
    uint32_t strike, position;
} stg2_answer;

/* Compares the newcomer with rivals[from] and onwards, the labels at its node and layer, and returns the first strike
 * with the rival's position. The host carries it out and calls again for the rest. When no pair is left, the answer is
 * STG2_STRIKE_NOTHING, or STG2_STRIKE_EVICT: `screen` then removes the newcomer, and `prune` the rival at `position`.
 * STG2_LOOPS writes both functions. */
typedef stg2_answer stg2_scan(void *state, const stg2_search *search, const uint32_t *rivals, uint32_t count,
                              uint32_t from, uint32_t newcomer);

/* ---- Ordering and reuse ---- */

typedef struct stg2_pending {
    uint32_t first, last; /* The events: the same at level 1. */
    uint32_t unplanned;   /* The groups that need a route. */
} stg2_pending;

/* A route that avoids the failed links and has room. */
typedef struct stg2_candidate {
    uint32_t lightpaths, links;
    uint32_t borrowed;               /* Lightpaths on which the group has no bandwidth reserved. */
    uint64_t least_room, total_room; /* What would be left on those. */
} stg2_candidate;

#define STG2_SEARCH_INSTEAD (-1)

/* What a reuse strategy declares about its choice. */
enum {
    STG2_CHOICE_FREE = 0,           /* Nothing: `choose` is called for each decision. */
    STG2_CHOICE_OLDEST = 1,         /* `choose` would always return 0, and need not be called. */
    STG2_CHOICE_OWN_THEN_OLDEST = 2 /* It is to act as the built-in own-first. `choose` is never called. */
};

/* ---- Arc costs, wavelengths and the order of groups ---- */

/* The rows of the paper's table of arcs. */
enum {
    STG2_ARC_TRANSMITTER = 1, /* Starts a new lightpath at `node`. */
    STG2_ARC_RECEIVER,        /* Ends a new lightpath at `node`. */
    STG2_ARC_PHYSICAL,        /* Leads a new lightpath over links[0], on which `used` wavelengths are in use. */
    STG2_ARC_LOGICAL,         /* Rides a lit lightpath with these `links`. */
    STG2_ARC_SHUNNED          /* What is added to each arc over links[0] where a route should avoid it: gamma. */
};

typedef struct stg2_arc {
    uint32_t size;
    uint32_t kind; /* STG2_ARC_... For a kind that you do not know, return `paper`. */
    uint32_t node, used;
    const uint32_t *links;
    size_t link_count;
    double paper; /* The paper's cost, with the run's alpha, beta, gamma and theta. A link costs 1 here, not 256. */
} stg2_arc;

/* A new lightpath that has its links, and needs a wavelength. */
typedef struct stg2_lightpath {
    uint32_t size;
    uint32_t level, failed[2]; /* The scenario that needs it, as in stg2_request. */
    const uint32_t *links;
    size_t link_count;
    const uint32_t *candidates; /* The wavelengths that are free on all its links, the lowest first: at least one. */
    size_t candidate_count;
    const uint32_t *usage; /* By wavelength: the number of links on which it is in use. */
    const uint64_t *free;  /* By link: the set of its free wavelengths. */
} stg2_lightpath;

/* A group that needs a route. In the working scenario, all but the request is 0. */
typedef struct stg2_unrouted {
    stg2_request request;
    uint32_t working_links;      /* The links under its working route. */
    uint32_t open_lightpaths[2]; /* At its source and its target: lit lightpaths that are up and have room for it. */
} stg2_unrouted;

/* ---- Moves ---- */

#define STG2_NONE UINT32_MAX

/* A lightpath that is lit. */
typedef struct stg2_lit {
    const uint32_t *nodes;  /* From one end to the other. */
    const uint32_t *groups; /* Those whose working route uses it. With none, it is spare. */
    uint32_t node_count, group_count;
    uint64_t unreserved;
} stg2_lit;

typedef struct stg2_group {
    stg2_demand demand;
    const uint32_t *route; /* The lightpaths of its working route, from either terminal; none if it is cut off. */
    uint32_t route_count;
} stg2_group;

/* The lightpaths and working routes of the plan that is being improved. Naming a lightpath that is not lit, or a node or
 * group that does not exist, ends the run with an error. */
typedef struct stg2_layout stg2_layout;
struct stg2_layout {
    uint32_t size;
    uint32_t is_annealing;      /* If 0, it is the local search, which lights no more lightpaths than it puts out. */
    const uint32_t *lightpaths; /* Those that are lit, but for the installed ones. */
    uint32_t lightpath_count, group_count; /* There is at least one group. */
    stg2_lit (*lightpath)(const stg2_layout *layout, uint32_t lightpath);
    /* One of those that end at the node, installed ones too; STG2_NONE after the last. */
    uint32_t (*lightpath_at)(const stg2_layout *layout, uint32_t node, uint32_t position);
    /* 0 if counting shows that the lightpath cannot simply be taken from its end. The annealing rules out none. */
    uint32_t (*is_surplus)(const stg2_layout *layout, uint32_t lightpath, uint32_t node);
    stg2_group (*group)(const stg2_layout *layout, uint32_t group);
    /* The length of the shortest lightpath that could join the nodes, or STG2_NO_LIMIT if none can. */
    uint64_t (*distance)(const stg2_layout *layout, uint32_t one, uint32_t other);
    /* A node in a set whose lightpaths lack room in some failure, or STG2_NONE if this try finds none. */
    uint32_t (*needy_node)(const stg2_layout *layout);
    /* A random number below `count`, or 0. With these draws alone, a run with a budget in moves repeats. */
    uint32_t (*below)(const stg2_layout *layout, uint32_t count);
    /* These add to the proposal, and change nothing yet: a lightpath to put out, the ends of one to light, and a group
     * that gets a new working route. The groups on a lightpath that is put out always do. */
    void (*close)(const stg2_layout *layout, uint32_t lightpath);
    void (*open)(const stg2_layout *layout, uint32_t one, uint32_t other);
    void (*reroute)(const stg2_layout *layout, uint32_t group);
    const void *host;
};

/* ---- The descriptor ---- */

enum { STG2_TYPE_SWITCH = 1, STG2_TYPE_INTEGER, STG2_TYPE_REAL, STG2_TYPE_CHOICE };

typedef struct stg2_parameter {
    const char *name;
    uint32_t kind;               /* STG2_TYPE_... */
    double initial, least, most; /* The default, and for numbers the range. */
    const char *help;
    const char *choices; /* For a choice: names with commas between them. */
} stg2_parameter;

enum {
    STG2_FAMILY_DOMINANCE = 1,
    STG2_FAMILY_AGGREGATION,
    STG2_FAMILY_ORDERING,
    STG2_FAMILY_REUSE,
    STG2_FAMILY_BOUND,
    STG2_FAMILY_ARC_COST,
    STG2_FAMILY_WAVELENGTH,
    STG2_FAMILY_GROUP_ORDER,
    STG2_FAMILY_MOVE
};

/* Fill in the functions of one family, and leave the others null. */
typedef struct stg2_strategy {
    uint32_t size, family;
    const char *name, *version, *help;
    const stg2_parameter *parameters;
    size_t parameter_count;

    /* Optional. Without `create`, the state is null. `destroy` is not called for a null state. */
    void *(*create)(const stg2_context *context);
    void (*destroy)(void *state);

    /* Dominance. `begin` starts a search. In `screen` the newcomer is the weak label; if it survives all rules, it is
     * the strong one in `prune`. Neither is called without rivals. */
    stg2_scope (*begin)(void *state, const stg2_search *search);
    stg2_scan *screen, *prune;

    /* Aggregation, once for each set of demands that may share a group: gives each volume a group below `count`. */
    void (*pack)(void *state, const stg2_context *context, const uint64_t *volumes, size_t count, uint64_t capacity,
                 uint32_t *groups);

    /* Ordering, once for each level: permutes the scenarios, which arrive sorted by `last` and then `first`. */
    void (*arrange)(void *state, const stg2_context *context, stg2_pending *scenarios, size_t count);

    /* Reuse. `choose` sees at least one candidate, the oldest first, and returns a position or STG2_SEARCH_INSTEAD.
     * `shortlist` is optional and asked once: the most candidates to show. */
    uint32_t (*shortlist)(void *state, const stg2_context *context);
    int64_t (*choose)(void *state, const stg2_context *context, const stg2_request *request,
                      const stg2_candidate *candidates, size_t count);

    /* Bound, once for each target: `costs` holds a 0 for each node, and takes the estimates from there. */
    void (*estimate)(void *state, const stg2_context *context, uint32_t target, uint32_t *costs);

    /* Reuse, optional and asked once: a STG2_CHOICE_... value. */
    uint32_t (*choice)(void *state, const stg2_context *context);

    /* Arc cost: a number from 0 to 50000. It is asked for each lightpath when that is lit, and for all other arcs before
     * the first search. The bound minimum-hop counts on 1 or more for each link, on either layer. */
    double (*cost)(void *state, const stg2_context *context, const stg2_arc *arc);

    /* Wavelength, for each lightpath that is lit: one of its candidates. */
    uint32_t (*assign)(void *state, const stg2_context *context, const stg2_lightpath *lightpath);

    /* Group order. `priorities` holds a 0 for each group. The highest goes first, and equal ones keep their order. The
     * working scenario shows all groups, the largest first; a failure scenario those that need a route, in the working
     * scenario's order, if there are at least two. `is_fixed` is optional and asked once. Other than 0, it declares that
     * a priority depends on terminals and volume alone, and `rank` then sees only the working scenario. */
    void (*rank)(void *state, const stg2_context *context, const stg2_unrouted *groups, size_t count,
                 double *priorities);
    uint32_t (*is_fixed)(void *state, const stg2_context *context);

    /* Any family. Other than 0, it declares that `failed`, `first` and `last` may hold events beyond the links. */
    uint32_t knows_events;

    /* Move, for each draw: proposes a change, or none. One that would change what is installed or pinned, or light beyond
     * the reach, is not tried. */
    void (*propose)(void *state, const stg2_context *context, const stg2_layout *layout);
} stg2_strategy;

typedef struct stg2_plugin {
    uint32_t abi_version, size;
    const stg2_strategy *const *strategies;
    size_t strategy_count;
} stg2_plugin;

/* The descriptor and all that it points to must stay as they are while the process runs. */
__attribute__((visibility("default"))) const stg2_plugin *stg2_plugin_entry(void);

/* ---- Helpers: compiled into the plugin, and no part of the binary interface ---- */

/* For the initialiser of a stg2_strategy: STG2_STRATEGY(DOMINANCE, "name", "0.1.0", "What it does"). */
#define STG2_STRATEGY(FAMILY, NAME, VERSION, HELP) \
    .size = sizeof(stg2_strategy), .family = STG2_FAMILY_##FAMILY, .name = NAME, .version = VERSION, .help = HELP
#define STG2_PARAMETERS(ARRAY) .parameters = ARRAY, .parameter_count = sizeof(ARRAY) / sizeof(*(ARRAY))

/* Exports the strategies at these addresses. */
#define STG2_EXPORT(...)                                                                                     \
    const stg2_plugin *stg2_plugin_entry(void) {                                                             \
        static const stg2_strategy *const all[] = {__VA_ARGS__};                                             \
        static const stg2_plugin plugin = {STG2_ABI_VERSION, sizeof(stg2_plugin), all, sizeof all / sizeof *all}; \
        return &plugin;                                                                                      \
    }

/* Whether the context has its fields from `risk_count` on. A host that lacks them plans only for links. */
static inline int stg2_has_services(const stg2_context *context) {
    return context->size >= offsetof(stg2_context, taken) + sizeof context->taken;
}

/* The risk that fails in an event, or null for the failure of one link. */
static inline const stg2_risk *stg2_risk_of(const stg2_context *context, uint32_t event) {
    return event < context->link_count ? NULL : &context->risks[event - context->link_count];
}

/* Whether an event takes down the link. */
static inline int stg2_takes_down(const stg2_context *context, uint32_t event, uint32_t link) {
    const stg2_risk *risk = stg2_risk_of(context, event);
    for (uint32_t position = 0; risk && position < risk->link_count; position++)
        if (risk->links[position] == link) return 1;
    return !risk && event == link;
}

/* Whether the link is down in the request's scenario. */
static inline int stg2_is_down(const stg2_context *context, const stg2_request *request, uint32_t link) {
    for (uint32_t position = 0; position < request->level; position++)
        if (stg2_takes_down(context, request->failed[position], link)) return 1;
    return 0;
}

/* The wavelengths on which a label's lightpath may go on. */
static inline const uint64_t *stg2_wavelengths(const stg2_search *search, const stg2_label *label) {
    return search->wavelengths + (size_t)(label - search->labels) * search->context->words;
}

/* The wavelengths that are neither lit nor taken on a link. A link beyond the reach has none. */
static inline const uint64_t *stg2_free_wavelengths(const stg2_search *search, uint32_t link) {
    return search->free + (size_t)link * search->context->words;
}

/* The label that this one extends, or null for the start label. */
static inline const stg2_label *stg2_parent(const stg2_search *search, const stg2_label *label) {
    return label->step == STG2_STEP_START ? NULL : &search->labels[label->parent];
}

/* Whether one of the label's new lightpaths uses the link. It walks the path. */
static inline int stg2_uses_link(const stg2_search *search, const stg2_label *label, uint32_t link) {
    for (; label; label = stg2_parent(search, label))
        if (label->step == STG2_STEP_LINK && label->arc == link) return 1;
    return 0;
}

/* Whether the label's path meets the node, also inside a lightpath. It walks the path. */
static inline int stg2_visits_node(const stg2_search *search, const stg2_label *label, uint32_t node) {
    for (; label; label = stg2_parent(search, label)) {
        size_t count = 1;
        const uint32_t *nodes = &label->node;
        if (label->step == STG2_STEP_LIGHTPATH) nodes = search->lightpath_nodes(search, label->arc, &count);
        while (count--)
            if (nodes[count] == node) return 1;
    }
    return 0;
}

/* The pairwise rule: a STG2_STRIKE_... value. */
typedef uint32_t stg2_compare(void *state, const stg2_search *search, const stg2_label *strong, const stg2_label *weak);
/* After the pairs of `screen`: whether the newcomer may stay. */
typedef int stg2_admit(void *state, const stg2_search *search, const uint32_t *rivals, uint32_t count,
                       const stg2_label *newcomer);
/* After the pairs of `prune`, until it returns -1: the position of a rival to remove. Skip those that are `removed`. */
typedef int64_t stg2_evict(void *state, const stg2_search *search, const uint32_t *rivals, uint32_t count,
                           const stg2_label *newcomer);

static inline stg2_answer stg2_first_strike(stg2_compare *compare, int newcomer_is_weak, void *state,
                                            const stg2_search *search, const uint32_t *rivals, uint32_t count,
                                            uint32_t from, const stg2_label *newcomer) {
    for (uint32_t position = from; compare && position < count; position++) {
        const stg2_label *rival = &search->labels[rivals[position]];
        uint32_t strike = newcomer_is_weak ? compare(state, search, rival, newcomer)
                                           : compare(state, search, newcomer, rival);
        if (strike != STG2_STRIKE_NOTHING) return (stg2_answer){strike, position};
    }
    return (stg2_answer){STG2_STRIKE_NOTHING, 0};
}

/* Defines NAME_screen and NAME_prune from the three functions above, any of which may be NULL. */
#define STG2_LOOPS(NAME, COMPARE, ADMIT, EVICT)                                                              \
    static stg2_answer NAME##_screen(void *state, const stg2_search *search, const uint32_t *rivals,         \
                                     uint32_t count, uint32_t from, uint32_t newcomer) {                     \
        stg2_admit *const admits = ADMIT;                                                                    \
        const stg2_label *label = &search->labels[newcomer];                                                 \
        stg2_answer answer = stg2_first_strike(COMPARE, 1, state, search, rivals, count, from, label);       \
        if (answer.strike == STG2_STRIKE_NOTHING && admits && !admits(state, search, rivals, count, label))  \
            answer.strike = STG2_STRIKE_EVICT;                                                               \
        return answer;                                                                                       \
    }                                                                                                        \
    static stg2_answer NAME##_prune(void *state, const stg2_search *search, const uint32_t *rivals,          \
                                    uint32_t count, uint32_t from, uint32_t newcomer) {                      \
        stg2_evict *const evicts = EVICT;                                                                    \
        const stg2_label *label = &search->labels[newcomer];                                                 \
        stg2_answer answer = stg2_first_strike(COMPARE, 0, state, search, rivals, count, from, label);       \
        if (answer.strike != STG2_STRIKE_NOTHING || !evicts) return answer;                                  \
        int64_t position = evicts(state, search, rivals, count, label);                                      \
        return position < 0 ? answer : (stg2_answer){STG2_STRIKE_EVICT, (uint32_t)position};                 \
    }

#endif
