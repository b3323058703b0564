//! The one table of parameters, with each default, range and help. Strategies add their own to it.

use super::Kind::{Integer, OneOf, Real, Switch};
use super::{Parameter, Settings};

/// A `beta` that spreads the load more than that of `settings`, and so mostly needs fewer wavelengths.
pub fn steeper_beta(settings: &Settings) -> f64 {
    (4.0 * settings.real("beta")).clamp(128.0, 10_000.0)
}

/// The default of `redesign`.
pub const REDESIGN_SHARE: f64 = 0.35;

/// The parameters that belong to no single strategy.
#[rustfmt::skip]
pub fn core_parameters() -> Vec<Parameter> {
    let of = |names: &[&str]| OneOf(names.iter().map(|&name| name.to_owned()).collect());
    vec![
        Parameter::new("threads", Integer(1, 1024), 1, "Threads, and the most workers for level 2. With 1, the sequential heuristic runs"),
        Parameter::new("seed", Integer(0, i64::MAX), 1, "Seeds every random choice"),
        Parameter::new("shuffle", of(&["none", "all", "pairs"]), "none", "Let the seed permute links and demands before solving. With pairs, the demands of two terminals stay together"),
        Parameter::new("strict", Switch, false, "Refuse an instance in which failures that a demand must survive can cut it off"),
        Parameter::new("alpha", Real(0.0, 10_000.0), 32.0, "Cost of lighting a lightpath"),
        Parameter::new("beta", Real(0.0, 10_000.0), 32.0, "Cost of a full link, on top of 1 a link"),
        Parameter::new("gamma", Real(0.0, 1000.0), 2.0, "Cost of a working link that is still unprotected, for a level-1 route"),
        Parameter::new("theta", Real(0.0, 100.0), 3.0, "Exponent of a link's occupancy in its cost"),
        Parameter::new("search", of(&["labeling", "quick"]), "labeling", "The paper's search, or a quicker one that leaves to it, and so to dominance rules, only the hard cases"),
        Parameter::new("short_routes", Switch, false, "Exchange working and level-1 routes for shorter ones over the lightpaths that are lit"),
        Parameter::new("label_limit", Integer(100, 1_000_000_000), 2_000_000, "Labels after which a search gives up and is retried with the paper's rules"),
        Parameter::new("twins", Switch, true, "Plan once the level-2 scenarios that differ only in where a chain of links is cut"),
        Parameter::new("shortcuts", Switch, true, "With false, go the plain way: call the strategies for every decision, one scenario at a time. On one thread the plan stays the same"),
        Parameter::new("sieve", Switch, true, "One of the shortcuts, batch reuse: settle the level-2 scenarios that need no search hundreds at a time"),
        Parameter::new("screening", of(&["none", "rows"]), "none", "With rows, level-2 scenarios whose failures do not interact are never opened. It needs a reuse strategy that declares its choice, as first-fit and own-first do"),
        Parameter::new("level2", of(&["scenarios", "rows"]), "scenarios", "Plan double failures one by one, as in the paper, or all with the same second failure at once. Rows need a reuse strategy that declares its choice"),
        Parameter::new("lookahead", Integer(1, 1024), 1, "The most working routes that threads search side by side before the first is taken: up to one for 16 nodes, and none below 64 nodes. Single failures go a quarter as many at a time"),
        Parameter::new("fallback", Switch, false, "Where the wavelengths run out, build the plan again: with a higher beta, and then with the defaults of all that ch-fast changes"),
        Parameter::new("mode", of(&["lockstep", "eager"]), "lockstep", "When workers stop: on their own counts, which repeats exactly, or on shared ones"),
        Parameter::new("worker_decisions", Integer(0, i64::MAX), 250_000, "Beside batch reuse, level 2 gets at most one worker for this many routing decisions, since more would slow it down. With 0 it gets all"),
        Parameter::new("round_scenarios", Integer(1, 100_000_000), 10_000, "NS: the most scenarios for a worker in a round"),
        Parameter::new("round_work", Integer(1, 1_000_000_000), 400_000, "A lockstep worker's most work in a round, in labels or what takes as long"),
        Parameter::new("batch", Integer(1, 1_000_000), 1, "Consecutive scenarios that are dealt to the same worker"),
        Parameter::new("round_blocked", Integer(1, 1_000_000), 16, "NF: blocked scenarios that end an eager round"),
        Parameter::new("round_routes", Integer(1, 1_000_000), 256, "NR: new routes that end an eager round"),
        Parameter::new("check_scenarios", Integer(1, 1_000_000), 16, "CS: scenarios between an eager worker's looks at the shared counts"),
        Parameter::new("check_routes", Integer(1, 1_000_000), 8, "CR: new routes between an eager worker's reports"),
        Parameter::new("construction", of(&["paper", "negotiated"]), "paper", "The paper's heuristic, or evenly spread working routes and negotiation, which takes the place of the reuse strategy"),
        Parameter::new("spread", Real(0.0, 1000.0), 0.5, "For the negotiated construction: the cost of a link with the mean working load, growing with its square"),
        Parameter::new("improve_seconds", Real(0.0, 1e7), 0.0, "Time for improvement after construction"),
        Parameter::new("improve_moves", Integer(0, i64::MAX), 0, "If above 0, the budget for improvement in place of the time: a run then repeats exactly"),
        Parameter::new("redesign", Real(0.0, 0.9), REDESIGN_SHARE, "The share of that budget for annealing the lightpaths and working routes, before the local search"),
    ]
}
