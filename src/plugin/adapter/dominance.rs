//! A plugin as a dominance rule.
//!
//! The plugin reads the solver's labels in place, and runs through a node's bucket until it has something to strike. The
//! host checks and carries out that answer, and resumes. So each comparison sees the labels just as a built-in rule would.

use std::mem::offset_of;
use std::ptr;

use super::handle::{Handle, Lent};
use crate::network::limits;
use crate::plugin::abi;
use crate::plugin::control::{self, Role};
use crate::strategy::dominance::{Dominance, Label, LabelId, LabelView, Labels, Layer, Scope, Search, Step};
use crate::strategy::dominance::{Promise, Strike, Tally};
use crate::strategy::{COST_UNIT, Fault};

const fn tag(step: Step) -> u32 {
    // SAFETY: a `repr(C, u32)` enum begins with its tag.
    unsafe { (&raw const step).cast::<u32>().read() }
}

// Built plugins depend on all of this. If the solver's label must change, the adapter has to copy it instead.
const _: () = {
    assert!(size_of::<Label>() == size_of::<abi::Label>() && size_of::<Step>() == 8);
    assert!(offset_of!(Label, segment) == offset_of!(abi::Label, segment));
    assert!(offset_of!(Label, cost) == offset_of!(abi::Label, cost));
    assert!(offset_of!(Label, node) == offset_of!(abi::Label, node));
    assert!(offset_of!(Label, step) == offset_of!(abi::Label, step));
    assert!(offset_of!(Label, parent) == offset_of!(abi::Label, parent));
    assert!(offset_of!(Label, layer) == offset_of!(abi::Label, layer));
    assert!(offset_of!(Label, removed) == offset_of!(abi::Label, removed));
    assert!(Layer::Logical as u8 == abi::LAYER_LOGICAL && Layer::Physical as u8 == abi::LAYER_PHYSICAL);
    assert!(tag(Step::Start) == abi::STEP_START && tag(Step::Receiver) == abi::STEP_RECEIVER);
    assert!(tag(Step::Transmitter) == abi::STEP_TRANSMITTER);
    assert!(tag(Step::Lightpath(crate::plan::LightpathId(0))) == abi::STEP_LIGHTPATH);
    assert!(tag(Step::Link(crate::network::LinkId(0))) == abi::STEP_LINK);
    assert!(COST_UNIT == abi::COST_UNIT);
};

pub struct Rule {
    handle: Handle,
    role: Role,
    begin: abi::Begin,
    screen: abi::Scan,
    prune: abi::Scan,
    /// Its pointers are renewed before each call.
    search: Lent<abi::Search>,
    struck: [u64; limits::WAVELENGTHS.div_ceil(u64::BITS) as usize],
}

unsafe extern "C" fn lightpath_nodes(
    search: *const abi::Search,
    lightpath: u32,
    count: *mut usize,
) -> *const u32 {
    // SAFETY: during a call, `host` is the solver's search. `NodeId` is a transparent u32.
    unsafe {
        let lightpaths = (*(*search).host.cast::<Search<'_>>()).lightpath_nodes;
        let nodes = lightpaths.get(lightpath as usize).map_or(&[][..], Vec::as_slice);
        count.write(nodes.len());
        nodes.as_ptr().cast()
    }
}

impl Rule {
    pub fn new(handle: Handle, begin: abi::Begin, screen: abi::Scan, prune: abi::Scan, role: Role) -> Self {
        let search = Lent(abi::Search {
            size: size_of::<abi::Search>() as u32,
            may_light: 0,
            context: handle.context(),
            request: abi::Request::default(),
            free: ptr::null(),
            labels: ptr::null(),
            wavelengths: ptr::null(),
            struck: ptr::null_mut(),
            lightpath_nodes,
            host: ptr::null(),
        });
        Self { handle, role, begin, screen, prune, search, struck: Default::default() }
    }

    #[inline(always)]
    fn lend(&mut self, search: &Search<'_>) {
        self.search.0.free = search.free.as_ptr();
        self.search.0.host = ptr::from_ref(search).cast();
        self.search.0.struck = self.struck.as_mut_ptr();
    }

    /// One call into the plugin, which starts at the rival `from`.
    #[inline(always)]
    fn scan<const SCREENING: bool>(
        &mut self,
        search: &Search<'_>,
        labels: &Labels,
        rivals: &[LabelId],
        from: usize,
        newcomer: LabelId,
    ) -> abi::Answer {
        self.lend(search);
        let (all, wavelengths) = labels.as_slices();
        self.search.0.labels = all.as_ptr().cast();
        self.search.0.wavelengths = wavelengths.as_ptr();
        let scan = if SCREENING { self.screen } else { self.prune };
        let (state, count) = (self.handle.state, rivals.len() as u32);
        // SAFETY: every pointer is fresh, the labels have the layout asserted above, and `LabelId` is a transparent u32.
        unsafe { scan(state, &self.search.0, rivals.as_ptr().cast(), count, from as u32, newcomer.0) }
    }

    /// Both passes over a bucket. The two commonest answers take the short way.
    #[inline(always)]
    fn pass<const SCREENING: bool>(
        &mut self,
        search: &Search<'_>,
        labels: &mut Labels,
        rivals: &[LabelId],
        newcomer: LabelId,
        tally: &mut Tally,
    ) {
        if self.handle.has_failed() {
            // With no new labels the search ends at once, and `finish` reports the failure.
            if SCREENING {
                labels.remove(newcomer);
            }
            return;
        }
        let answer = self.scan::<SCREENING>(search, labels, rivals, 0, newcomer);
        match (answer.strike, rivals.get(answer.position as usize)) {
            (abi::STRIKE_NOTHING, _) => tally.comparisons += rivals.len() as u64,
            (abi::STRIKE_ALL, Some(&rival)) if SCREENING => {
                tally.comparisons += u64::from(answer.position);
                tally.apply(labels, Strike::All, rival, newcomer);
            }
            _ => self.carry_out::<SCREENING>(answer, search, labels, rivals, newcomer, tally),
        }
    }

    /// Applies `answer`, and then all further ones for the bucket.
    #[inline(never)]
    fn carry_out<const SCREENING: bool>(
        &mut self,
        mut answer: abi::Answer,
        search: &Search<'_>,
        labels: &mut Labels,
        rivals: &[LabelId],
        newcomer: LabelId,
        tally: &mut Tally,
    ) {
        let mut from = 0;
        while answer.strike != abi::STRIKE_NOTHING && !self.handle.has_failed() {
            let position = answer.position as usize;
            let rival = rivals.get(position).copied();
            if answer.strike == abi::STRIKE_EVICT {
                let victim = if SCREENING { Some(newcomer) } else { rival };
                let Some(victim) = victim.filter(|&victim| !labels[victim].removed) else {
                    return self.handle.record_fault("it evicted a label that is no live rival".into());
                };
                labels.remove(victim);
                tally.removed += 1;
                tally.comparisons += (rivals.len() - from) as u64;
                from = rivals.len();
            } else {
                let Some(rival) = rival.filter(|_| position >= from) else {
                    return self
                        .handle
                        .record_fault(format!("it answered for rival {position}, which was not asked"));
                };
                let (strong, weak) = if SCREENING { (rival, newcomer) } else { (newcomer, rival) };
                tally.comparisons += (position - from) as u64;
                tally.apply(labels, self.strike_of(answer.strike, search.words()), strong, weak);
                from = position + 1;
            }
            if labels[newcomer].removed {
                return;
            }
            answer = self.scan::<SCREENING>(search, labels, rivals, from, newcomer);
        }
        tally.comparisons += (rivals.len() - from) as u64;
    }

    #[inline(always)]
    fn strike_of(&self, code: u32, words: usize) -> Strike {
        match code {
            abi::STRIKE_ALL => Strike::All,
            abi::STRIKE_SHARED => Strike::Shared,
            abi::STRIKE_THESE => Strike::These(self.struck[..words].into()),
            _ => {
                self.handle.record_fault(format!("it answered {code}, which is no STG2_STRIKE_ value"));
                Strike::Nothing
            }
        }
    }
}

impl Dominance for Rule {
    fn begin(&mut self, search: &Search<'_>) -> Scope {
        self.lend(search);
        self.search.0.request = self.handle.request(&search.request);
        self.search.0.may_light = search.may_light.into();
        // SAFETY: all pointers that `begin` may read are fresh.
        let abi::Scope { flags, logical_slack } = unsafe { (self.begin)(self.handle.state, &self.search.0) };
        if self.handle.has_failed() {
            return Scope::new(true, true);
        }
        let mut scope = Scope::new(flags & abi::SCOPE_LOGICAL != 0, flags & abi::SCOPE_PHYSICAL != 0);
        scope.logical_slack = (scope.logical && flags & abi::SCOPE_SLACK != 0).then_some(logical_slack);
        scope.promise = match (flags & abi::SCOPE_REMOVES != 0, flags & abi::SCOPE_SHARES != 0) {
            (false, false) => None,
            (true, false) => Some(Promise::Removes),
            (false, true) => Some(Promise::Shares),
            (true, true) => {
                self.handle.record_fault("it promised both STG2_SCOPE_REMOVES and STG2_SCOPE_SHARES".into());
                return Scope::new(true, true);
            }
        };
        if self.role == Role::Control { control::scope_of(scope) } else { scope }
    }

    /// Only the provided `screen` and `prune` call this, and both are replaced below.
    fn compare(&mut self, _search: &Search<'_>, _strong: LabelView<'_>, _weak: LabelView<'_>) -> Strike {
        self.handle
            .record_fault("a plugin's rule answers for whole buckets, and was asked about one pair".into());
        Strike::Nothing
    }

    fn finish(&mut self) -> Result<(), Fault> {
        self.handle.outcome()
    }

    fn screen(
        &mut self,
        search: &Search<'_>,
        labels: &mut Labels,
        rivals: &[LabelId],
        newcomer: LabelId,
        tally: &mut Tally,
    ) {
        self.pass::<true>(search, labels, rivals, newcomer, tally);
    }

    fn prune(
        &mut self,
        search: &Search<'_>,
        labels: &mut Labels,
        rivals: &[LabelId],
        newcomer: LabelId,
        tally: &mut Tally,
    ) {
        if !rivals.is_empty() {
            self.pass::<false>(search, labels, rivals, newcomer, tally);
        }
    }
}
