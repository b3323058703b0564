//! The trait of each family.

use crate::{
    Bucket, Candidate, Cost, Label, Layout, Network, Parameter, Pending, Proposal, Request, Search, Setup,
    Unrouted, abi,
};

/// What every strategy states. It is part of each trait, so that a strategy is one `impl` block.
macro_rules! identity {
    () => {
        /// The name in configs and `--set`: letters, digits, `-` and `_`.
        const NAME: &str;
        /// One line for `stg2-lab list`.
        const HELP: &str;
        /// What users can set and sweep, each as `NAME.PARAMETER`.
        const PARAMETERS: &[Parameter] = &[];
        /// Declares that it takes a scenario's events as they are: a number beyond the links is then a risk, which
        /// [`Network::links_down`] explains. Otherwise it is shown one of the risk's links in its place.
        const KNOWS_EVENTS: bool = false;

        /// Makes the state of one worker, for one run.
        fn new(setup: &Setup) -> Self;
    };
}

/// A rule that discards labels, or some of their wavelengths.
///
/// A new label is first the weak one against the labels at its node and layer, settled ones too, and then faces
/// [`admit`](Self::admit). If it survives all rules, it is the strong one against each, and [`evict`](Self::evict) follows.
pub trait Dominance: Send + Sized {
    identity!();

    /// Starts a search, and says where the rule applies in it.
    fn begin(&mut self, search: &Search) -> Scope;

    /// What `strong` takes from `weak`. Both end at the same node and layer.
    fn compare(&mut self, search: &Search, strong: Label, weak: Label) -> Strike;

    /// Whether the newcomer may stay, judged by all labels at its node. It is not asked for the first label there.
    fn admit(&mut self, _search: &Search, _bucket: Bucket) -> bool {
        true
    }

    /// A rival to remove now that the newcomer stays. It is asked again until it names none.
    fn evict<'a>(&mut self, _search: &Search, _bucket: Bucket<'a>) -> Option<Label<'a>> {
        None
    }
}

/// Where a rule applies during one search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Scope {
    pub(crate) flags: u32,
    pub(crate) logical_slack: Cost,
}

impl Scope {
    /// The rule sits this search out.
    pub const NOWHERE: Self = Self::of(0);
    /// Between lightpaths.
    pub const LOGICAL: Self = Self::of(abi::SCOPE_LOGICAL);
    /// Inside a lightpath that is yet to be lit.
    pub const PHYSICAL: Self = Self::of(abi::SCOPE_PHYSICAL);
    /// On both layers.
    pub const BOTH: Self = Self::of(abi::SCOPE_LOGICAL | abi::SCOPE_PHYSICAL);

    const fn of(flags: u32) -> Self {
        Self { flags, logical_slack: 0 }
    }

    /// Promises that the rule removes any new logical label that costs at least `slack` more than an earlier one at its
    /// node. The search then turns those away without a call, which is much faster.
    pub const fn with_logical_slack(self, slack: Cost) -> Self {
        Self { flags: self.flags | abi::SCOPE_LOGICAL | abi::SCOPE_SLACK, logical_slack: slack }
    }

    /// Promises all that the rule would answer in this search. Where every rule in force on a layer does so, the search
    /// need not call them, and is as fast as with the built-in rules. `plugin check` tests the promise.
    pub const fn promising(self, promise: Promise) -> Self {
        Self { flags: self.flags & !(abi::SCOPE_REMOVES | abi::SCOPE_SHARES) | promise as u32, ..self }
    }
}

/// A rule's promise that it strikes exactly when the strong label is no dearer and its segment no longer, and that it
/// neither refuses nor evicts a label. On the logical layer, either is the paper's rule 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
#[non_exhaustive]
pub enum Promise {
    /// It then answers [`Strike::All`], as the paper's rule 3 does.
    Removes = abi::SCOPE_REMOVES,
    /// It then answers [`Strike::Shared`], as the paper's rule 2 does.
    Shares = abi::SCOPE_SHARES,
}

/// The wavelengths that the weak label loses. With none left, it is removed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Strike {
    /// None of them.
    Nothing,
    /// All of them.
    All,
    /// Those that the strong label has too.
    Shared,
    /// These, in the layout of [`Label::wavelengths`]. Missing words count as 0.
    These(Vec<u64>),
}

/// Packs demands into groups that are routed as one.
pub trait Aggregation: Send + Sized {
    identity!();

    /// The group of each volume, as a number below `volumes.len()`. No group may exceed `capacity`.
    ///
    /// It is called once for each set of demands with the same terminals, protection class, limits and pinned route, in
    /// the instance's order.
    fn pack(&mut self, volumes: &[u64], capacity: u64) -> Vec<usize>;
}

/// Orders the failure scenarios.
pub trait Ordering: Send + Sized {
    identity!();

    /// Permutes `scenarios` into the order of planning, once for each level. They arrive sorted by `last`, then `first`.
    fn arrange(&mut self, network: &Network, scenarios: &mut [Pending]);
}

/// Chooses among the routes that exist, before any search.
pub trait Reuse: Send + Sized {
    identity!();

    /// The most candidates that it wants to see. It is asked once, and fewer are faster.
    fn shortlist(&self) -> u32 {
        u32::MAX
    }

    /// What it declares about its choice. It is asked once. With a declaration, hundreds of scenarios are planned at once.
    fn choice(&self) -> Choice {
        Choice::Free
    }

    /// The position of the route to take, or `None` to search instead. There is at least one, and the oldest is first.
    fn choose(&mut self, network: &Network, request: &Request, candidates: &[Candidate]) -> Option<usize>;
}

/// What a reuse strategy declares about its choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
#[non_exhaustive]
pub enum Choice {
    /// Nothing: [`Reuse::choose`] is called for each decision.
    Free = abi::CHOICE_FREE,
    /// It would always take the oldest candidate, and need not be called. `plugin check` tests this.
    Oldest = abi::CHOICE_OLDEST,
    /// It is to act as the built-in `own-first`, and is never called.
    OwnThenOldest = abi::CHOICE_OWN_THEN_OLDEST,
}

/// Estimates what the rest of a path costs.
pub trait Bound: Send + Sized {
    identity!();

    /// Fills `costs`, which holds a 0 for each node, with estimates from there to `target`. It is called once a target.
    ///
    /// An estimate above the true cost leaves plans valid, but the search may then miss the cheapest route.
    fn estimate(&mut self, network: &Network, target: u32, costs: &mut [Cost]);
}

/// Sets the costs of the paper's table of arcs.
pub trait ArcCost: Send + Sized {
    identity!();

    /// The cost of `arc`, from 0 to 50,000, where a link costs 1. `paper` is what the paper's table gives with the run's
    /// `alpha`, `beta`, `gamma` and `theta`.
    ///
    /// It is asked for each lightpath when that is lit, and for all other arcs before the first search. The bound
    /// `minimum-hop` counts on 1 or more for each link, on either layer; a cost that makes it overestimate ends the run.
    fn cost(&mut self, network: &Network, arc: ArcKind, paper: f64) -> f64;
}

/// A row of the table of arcs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ArcKind<'a> {
    /// Starts a new lightpath at the node.
    Transmitter(u32),
    /// Ends a new lightpath at the node.
    Receiver(u32),
    /// Leads a new lightpath over a link.
    Physical {
        /// The link.
        link: u32,
        /// The number of its wavelengths that are in use.
        used: u32,
    },
    /// Rides a lit lightpath with these links.
    Logical(&'a [u32]),
    /// No arc, but what is added to each arc over the link where a route should avoid it: the paper's gamma.
    Shunned(u32),
}

/// Chooses the wavelength of each new lightpath.
pub trait Wavelength: Send + Sized {
    identity!();

    /// One of `lightpath.candidates`.
    fn assign(&mut self, network: &Network, lightpath: &NewLightpath) -> u32;
}

/// A lightpath that has its links, and needs a wavelength.
#[derive(Clone, Copy, Debug)]
pub struct NewLightpath<'a> {
    /// Its links, from one end to the other.
    pub links: &'a [u32],
    /// The events of the scenario that needs it. They are links, unless the strategy declares `KNOWS_EVENTS`.
    pub failed_links: &'a [u32],
    /// The wavelengths that are free on all its links, the lowest first. There is at least one.
    pub candidates: &'a [u32],
    /// By wavelength: the number of links on which it is in use.
    pub usage: &'a [u32],
    pub(crate) free: &'a [u64],
}

impl NewLightpath<'_> {
    /// Whether `wavelength` is free on any `link` of the network. A link beyond the reach has none.
    pub fn is_free(&self, link: u32, wavelength: u32) -> bool {
        let words = self.usage.len().div_ceil(64);
        self.free[link as usize * words..][..words][wavelength as usize / 64] >> (wavelength % 64) & 1 == 1
    }
}

/// Orders the groups that need a route in a scenario.
pub trait GroupOrder: Send + Sized {
    identity!();

    /// Declares that a group's priority depends on its terminals and volume alone. It is then asked only about the working
    /// scenario, and hundreds of scenarios are planned at once. `plugin check` tests this.
    fn is_fixed(&self) -> bool {
        false
    }

    /// Fills `priorities`, which holds a 0 for each of `groups`. The highest goes first, and equal ones keep their order.
    ///
    /// The working scenario shows all groups, the largest first. A failure scenario shows those that need a route, in the
    /// order of the working scenario, if there are at least two.
    fn rank(&mut self, network: &Network, groups: &[Unrouted], priorities: &mut [f64]);
}

/// Proposes changes to the lightpaths and working routes of a finished plan. The host carries them out, and decides.
///
/// The host gives every move the parameters `weight` and `annealing_weight`: how often the local search and the annealing
/// draw it. Both are 1, unless the move declares them itself.
pub trait Move: Send + Sized {
    identity!();

    /// A change to try, or `None` if this draw has found nothing worth trying.
    fn propose(&mut self, network: &Network, layout: &Layout) -> Option<Proposal>;
}
