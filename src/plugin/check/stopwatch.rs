//! Times the calls that the solver makes to a strategy, with the host's share of each.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Instant;

use serde::{Deserialize, Serialize};

use crate::network::{Mbps, NodeId, Scenario};
use crate::strategy::aggregation::Aggregation;
use crate::strategy::arc_cost::{ArcCost, ArcKind};
use crate::strategy::bound::Bound;
use crate::strategy::dominance::{Dominance, LabelId, LabelView, Labels, Scope, Search, Strike, Tally};
use crate::strategy::group_order::{GroupOrder, Unrouted};
use crate::strategy::improvement::{Improvement, Layout, Proposal, Random};
use crate::strategy::ordering::{Ordering, Pending};
use crate::strategy::reuse::{Candidate, Request, Reuse, Shortlist};
use crate::strategy::wavelength::{NewLightpath, Wavelength};
use crate::strategy::{Context, Cost, Factory, Fault, Strategy};

/// How many calls there were, and the mean time of one.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Calls {
    pub count: u64,
    pub nanoseconds: f64,
}

/// What a strategy's calls cost.
#[derive(Serialize, Deserialize)]
pub struct CallCost {
    /// The family's own call. For a rule that is a pass over a bucket.
    pub main: Calls,
    /// A rule's `begin`.
    pub begin: Calls,
}

#[derive(Default)]
struct Stopwatch {
    count: AtomicU64,
    nanoseconds: AtomicU64,
}

impl Stopwatch {
    fn time<R>(&self, call: impl FnOnce() -> R) -> R {
        let start = Instant::now();
        let result = call();
        self.nanoseconds.fetch_add(start.elapsed().as_nanos() as u64, Relaxed);
        self.count.fetch_add(1, Relaxed);
        result
    }

    fn read(&self, overhead: f64) -> Calls {
        let count = self.count.load(Relaxed);
        let mean = self.nanoseconds.load(Relaxed) as f64 / count.max(1) as f64;
        Calls { count, nanoseconds: (mean - overhead).max(0.0) }
    }
}

/// What reading the clock adds to a call: the least of several means, since a busy machine only adds.
fn overhead() -> f64 {
    let mean = |_| {
        let idle = Stopwatch::default();
        (0..1000).for_each(|_| idle.time(|| ()));
        idle.read(0.0).nanoseconds
    };
    (0..10).map(mean).fold(f64::INFINITY, f64::min)
}

struct Timed<T: ?Sized> {
    main: Arc<Stopwatch>,
    begin: Arc<Stopwatch>,
    inner: Box<T>,
}

/// Lets `solve` work with a timed copy of `strategy`.
pub fn measure(
    strategy: &Strategy,
    solve: impl FnOnce(Strategy) -> Result<(), String>,
) -> Result<CallCost, String> {
    let (main, begin) = (Arc::<Stopwatch>::default(), Arc::<Stopwatch>::default());
    let mut timed = strategy.clone();
    macro_rules! wrap {
        ($($family:ident),*) => {
            match timed.factory {
                $(Factory::$family(make) => {
                    let (main, begin) = (main.clone(), begin.clone());
                    Factory::$family(Arc::new(move |context| {
                        Ok(Box::new(Timed { main: main.clone(), begin: begin.clone(), inner: make(context)? }))
                    }))
                })*
            }
        };
    }
    timed.factory =
        wrap!(Aggregation, Ordering, Dominance, Reuse, Bound, ArcCost, Wavelength, GroupOrder, Improvement);
    solve(timed)?;
    let overhead = overhead();
    Ok(CallCost { main: main.read(overhead), begin: begin.read(overhead) })
}

impl Aggregation for Timed<dyn Aggregation> {
    fn pack(&mut self, volumes: &[Mbps], capacity: Mbps) -> Result<Vec<u32>, Fault> {
        self.main.time(|| self.inner.pack(volumes, capacity))
    }
}

impl Ordering for Timed<dyn Ordering> {
    fn arrange(&mut self, scenarios: &mut Vec<Pending>) -> Result<(), Fault> {
        self.main.time(|| self.inner.arrange(scenarios))
    }
}

impl Reuse for Timed<dyn Reuse> {
    fn shortlist(&self) -> Shortlist {
        self.inner.shortlist()
    }

    fn choose(&mut self, request: &Request, candidates: &[Candidate]) -> Result<Option<usize>, Fault> {
        self.main.time(|| self.inner.choose(request, candidates))
    }
}

impl Bound for Timed<dyn Bound> {
    fn estimate(&mut self, context: Context<'_>, target: NodeId, costs: &mut [Cost]) -> Result<(), Fault> {
        self.main.time(|| self.inner.estimate(context, target, costs))
    }
}

impl ArcCost for Timed<dyn ArcCost> {
    fn cost(&mut self, context: Context<'_>, arc: ArcKind<'_>, paper: f64) -> Result<f64, Fault> {
        self.main.time(|| self.inner.cost(context, arc, paper))
    }
}

impl Wavelength for Timed<dyn Wavelength> {
    fn assign(&mut self, lightpath: &NewLightpath<'_>) -> Result<u32, Fault> {
        self.main.time(|| self.inner.assign(lightpath))
    }
}

impl GroupOrder for Timed<dyn GroupOrder> {
    fn is_fixed(&self) -> bool {
        self.inner.is_fixed()
    }

    fn rank(
        &mut self,
        context: Context<'_>,
        scenario: Scenario,
        groups: &[Unrouted],
        priorities: &mut [f64],
    ) -> Result<(), Fault> {
        self.main.time(|| self.inner.rank(context, scenario, groups, priorities))
    }
}

impl Improvement for Timed<dyn Improvement> {
    fn propose(&mut self, layout: &dyn Layout, random: &mut Random) -> Result<Option<Proposal>, Fault> {
        self.main.time(|| self.inner.propose(layout, random))
    }
}

impl Dominance for Timed<dyn Dominance> {
    fn begin(&mut self, search: &Search<'_>) -> Scope {
        self.begin.time(|| self.inner.begin(search))
    }

    fn compare(&mut self, search: &Search<'_>, strong: LabelView<'_>, weak: LabelView<'_>) -> Strike {
        self.inner.compare(search, strong, weak)
    }

    fn finish(&mut self) -> Result<(), Fault> {
        self.inner.finish()
    }

    fn screen(
        &mut self,
        search: &Search<'_>,
        labels: &mut Labels,
        rivals: &[LabelId],
        new: LabelId,
        tally: &mut Tally,
    ) {
        self.main.time(|| self.inner.screen(search, labels, rivals, new, tally));
    }

    fn prune(
        &mut self,
        search: &Search<'_>,
        labels: &mut Labels,
        rivals: &[LabelId],
        new: LabelId,
        tally: &mut Tally,
    ) {
        self.main.time(|| self.inner.prune(search, labels, rivals, new, tally));
    }
}
