//! Settings that cannot act in a run, so that the user can be told before it starts.

use super::Family;
use super::improvement::{RETIRED, Stage};
use super::registry::Registry;
use crate::settings::{Parameter, Settings, Value};

const LEFT_TO_HARD_CASES: &str = "search=quick leaves only its few hard cases to the dominance rules";
const NEEDS_DECLARATION: &str = "it acts only if the reuse strategy declares its choice";
const BY_ROWS: &str =
    "level2=rows plans in its own way, unless a note after the run says that it was given up";
const IS_RETIRED: &str = "is removed, since it saved nothing";
const UP_TO_ARC_COSTS: &str = "it acts only as far as the chosen arc-cost strategy keeps the paper's costs";

/// What a run does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Task {
    /// It builds a plan, and improves it if there is a budget.
    Solve,
    /// It improves a given plan.
    Improve,
}

/// A setting that was chosen, and yet cannot act.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IdleSetting {
    /// Its key.
    pub key: String,
    /// One sentence with its value and the reason.
    pub warning: String,
    /// Whether it may still act, now and then or with some plugins.
    pub may_act: bool,
}

impl Registry {
    /// Those of `settings` that would be passed over, and either differ from the `variant` that they were made from, or are
    /// its own choices and acted before the changes. Give them as they were set, since [`Registry::resolve`] drops the
    /// parameters of strategies that are not chosen.
    pub fn idle_settings(&self, settings: &Settings, variant: &Settings, task: Task) -> Vec<IdleSetting> {
        let (Ok(resolved), Ok(before)) = (self.resolve(settings), self.resolve(variant)) else {
            return Vec::new();
        };
        let idle = |parameter: Parameter| {
            let (key, value) = (parameter.key.clone(), settings.get(&parameter.key)?);
            let differs_from = |other: &Value| parameter.admit(value) != parameter.admit(other);
            let is_stopped = differs_from(&parameter.default) && self.why_idle(&key, &before, task).is_none();
            let is_wanted = variant.get(&key).is_none_or(differs_from) || is_stopped;
            let reason = self.why_idle(&key, &resolved, task).filter(|_| is_wanted)?;
            let partial = partial_effect(&key, &reason);
            let (effect, may_act) = (partial.unwrap_or("has no effect"), partial.is_some());
            Some(IdleSetting { warning: format!("{key}={value} {effect}: {reason}"), key, may_act })
        };
        self.parameters().into_iter().filter_map(idle).collect()
    }

    /// Why `key` surely cannot act when solving with `settings`, whatever its value.
    pub(crate) fn why_useless(&self, key: &str, settings: &Settings) -> Option<String> {
        let reason = self.why_idle(key, &self.resolve(settings).ok()?, Task::Solve);
        reason.filter(|reason| partial_effect(key, reason).is_none())
    }

    fn why_idle(&self, key: &str, settings: &Settings, task: Task) -> Option<String> {
        let owns_key = |parameters: &[Parameter]| parameters.iter().any(|parameter| parameter.key == key);
        let Some(owner) = self.strategies().iter().find(|strategy| owns_key(&strategy.parameters)) else {
            let is_cost = matches!(key, "alpha" | "beta" | "gamma" | "theta");
            let has_own_costs = self.is_added(Family::ArcCost, settings.text(Family::ArcCost.key()));
            return if is_cost && has_own_costs {
                Some(UP_TO_ARC_COSTS.into())
            } else {
                why_idle(key, settings, task)
            };
        };
        let (name, family) = (&owner.name, owner.family());
        let chosen = settings.names(family.key());
        if family == Family::Improvement && RETIRED.contains(&name.as_str()) {
            return Some(format!("the move `{name}` {IS_RETIRED}"));
        }
        if chosen.contains(name) {
            let lacks_stage = key.ends_with(Stage::Annealing.weight()) && settings.real("redesign") == 0.0;
            let reason =
                why_idle(family.key(), settings, task).filter(|reason| !reason.ends_with(IS_RETIRED));
            return reason.or_else(|| lacks_stage.then(|| "with redesign=0 there is no annealing".into()));
        }
        let before = if family.combines() { chosen } else { &[] };
        let choice = [before, std::slice::from_ref(name)].concat().join(",");
        Some(format!("`{name}` is not chosen; choose it with {}={choice}", family.key()))
    }
}

/// What to say of a setting that may still act in spite of `reason`.
fn partial_effect(key: &str, reason: &str) -> Option<&'static str> {
    match reason {
        LEFT_TO_HARD_CASES => Some("has little or no effect"),
        NEEDS_DECLARATION | UP_TO_ARC_COSTS => Some("may have no effect"),
        _ => {
            (key == Family::Improvement.key() && reason.ends_with(IS_RETIRED)).then_some("acts only in part")
        }
    }
}

/// Why a setting that belongs to no strategy cannot act.
fn why_idle(key: &str, settings: &Settings, task: Task) -> Option<String> {
    let is = |key, value| settings.text(key) == value;
    let (builds, improves) = (task == Task::Solve, settings.asks_for_improvement());
    let (negotiates, is_parallel) = (is("construction", "negotiated"), settings.integer("threads") > 1);
    let has_budget = settings.has_improvement_budget();
    let declares_choice = is("reuse", "first-fit") || is("reuse", "own-first");
    let by_rows = is("level2", "rows")
        && declares_choice
        && !negotiates
        && !is("group-order", "most-constrained-first");
    let is_eager_count = matches!(key, "round_blocked" | "round_routes" | "check_scenarios" | "check_routes");
    let is_about_rounds = is_eager_count
        || matches!(key, "mode" | "round_scenarios" | "round_work" | "batch" | "worker_decisions");
    let reason = match key {
        "aggregation" | "shuffle" | "construction" | "spread" | "reuse" | "screening" | "sieve"
        | "level2" | "lookahead" | "fallback"
            if !builds =>
        {
            "it is for building a plan, and this run improves a given one"
        }
        "reuse" | "screening" | "sieve" | "level2" if negotiates => {
            "construction=negotiated reuses routes in its own way, and so does improvement"
        }
        "lookahead" if negotiates => "it is for construction=paper",
        "level2" if is(key, "rows") && is("reuse", "none") => {
            "with reuse=none, each route takes a search of its own"
        }
        "level2" if is(key, "rows") && is("group-order", "most-constrained-first") => {
            "it needs a group order that is the same in all scenarios"
        }
        "level2" if is(key, "rows") && !declares_choice => NEEDS_DECLARATION,
        "screening" | "sieve" if by_rows => BY_ROWS,
        "spread" if !negotiates => "it is for construction=negotiated",
        "sieve" if !settings.switch("shortcuts") => "shortcuts=false has turned it off already",
        "screening" if is(key, "rows") && is("reuse", "none") => {
            "with reuse=none, no scenario may keep its level-1 routes"
        }
        "screening"
            if is(key, "rows") && is("reuse", "first-fit") && is("group-order", "most-constrained-first") =>
        {
            "with reuse=first-fit it needs a group order that is the same in all scenarios"
        }
        "screening" if is(key, "rows") && !declares_choice => NEEDS_DECLARATION,
        "improvement" | "redesign" if !has_budget => {
            "there is no budget; give improve_seconds or improve_moves"
        }
        "improvement" => {
            let retired =
                RETIRED.into_iter().find(|name| settings.names(key).iter().any(|chosen| chosen == name))?;
            return Some(format!("the move `{retired}` {IS_RETIRED}"));
        }
        "improve_seconds" | "improve_moves" | "redesign" if has_budget && !improves => {
            "no move is chosen under improvement"
        }
        "improve_seconds" if settings.real(key) > 0.0 && settings.integer("improve_moves") > 0 => {
            "improve_moves takes its place"
        }
        _ if is_about_rounds && !is_parallel => "it is for the rounds of several threads, and threads=1",
        _ if is_about_rounds && by_rows && builds && !improves => BY_ROWS,
        _ if is_eager_count && !is("mode", "eager") => "it is for mode=eager",
        "round_work" if is("mode", "eager") => "it is for mode=lockstep",
        "dominance" if is("search", "quick") => LEFT_TO_HARD_CASES,
        _ => return None,
    };
    Some(reason.into())
}
