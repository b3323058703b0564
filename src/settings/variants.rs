//! The built-in variants: named departures from the defaults, which are the paper's heuristic.

/// A named choice of strategies and parameters.
#[derive(Clone, Copy, Debug)]
pub struct Variant {
    pub name: &'static str,
    pub help: &'static str,
    /// Keys and values, as `--set` takes them.
    pub changes: &'static [(&'static str, &'static str)],
}

/// The changes of `ch-fast`. The setting `fallback` takes them all back.
pub const FAST: &[(&str, &str)] = &[
    ("reuse", "own-first"),
    ("level2", "rows"),
    ("search", "quick"),
    ("lookahead", "96"),
    ("arc-cost", "expected-load"),
    ("alpha", "18"),
    ("short_routes", "true"),
    ("fallback", "true"),
];

pub const VARIANTS: &[Variant] = &[
    Variant { name: "ch", help: "The paper's heuristic", changes: &[] },
    Variant { name: "ch-d", help: "Without demand aggregation", changes: &[("aggregation", "none")] },
    Variant { name: "ch-b", help: "Without the bound on path costs", changes: &[("bound", "none")] },
    Variant { name: "ch-r", help: "Without route reuse", changes: &[("reuse", "none"), ("twins", "false")] },
    Variant {
        name: "ch-r-dp",
        help: "Without route reuse and dominance rules 2 and 3",
        changes: &[("reuse", "none"), ("twins", "false"), ("dominance", "rule-1")],
    },
    Variant {
        name: "ch-fast",
        help: "Beyond the paper: about as many lightpaths in less time, by other searches and another order of decisions",
        changes: FAST,
    },
    Variant {
        name: "ch-plus",
        help: "Beyond the paper: fewer lightpaths, by a tuned construction and improvement",
        changes: &[
            ("construction", "negotiated"),
            ("beta", "128"),
            ("short_routes", "true"),
            ("improve_seconds", "10"),
        ],
    },
];
