//! A stand-in for the host, so that `cargo test` can ask a strategy about cases made by hand.

use std::ffi::c_char;
use std::mem::MaybeUninit;
use std::ptr;

use crate::{
    Bucket, Cost, Dominance, Label, Link, Neighbour, Network, Parameter, Request, Scope, Search, Setup,
};
use crate::{NewLightpath, Strike, Wavelength, abi};

/// A label to compare: one new lightpath from node 0.
#[derive(Clone, Copy, Debug)]
pub struct Path<'a> {
    /// Its cost.
    pub cost: Cost,
    /// Its length.
    pub segment: u64,
    /// Its wavelengths, a bit each.
    pub wavelengths: u64,
    /// Its links, from node 0 on.
    pub links: &'a [u32],
}

impl Path<'_> {
    /// A path with all wavelengths and no links.
    pub fn new(cost: Cost, segment: u64) -> Self {
        Self { cost, segment, wavelengths: u64::MAX, links: &[] }
    }
}

/// A ring of 100 km links, in which link `i` joins nodes `i` and `i + 1`. It has 64 wavelengths of 100 Gbps, a reach
/// of 600 km and no demands.
pub struct Ring {
    /// The group and the scenario of each search. At first no link is down.
    pub request: Request,
    network: Network,
    free: Vec<u64>,
    risks: Vec<abi::Risk>,
    risk_links: Vec<Vec<u32>>,
    _arrays: (Vec<Link>, Vec<u32>, Vec<Neighbour>, Vec<u64>),
}

unsafe extern "C" fn ignore_failure(_: *const abi::Context, _: *const c_char) {}

unsafe extern "C" fn no_lightpath(_: *const abi::Search, _: u32, _: *mut usize) -> *const u32 {
    ptr::dangling()
}

impl Ring {
    /// A ring of `nodes` nodes, with all wavelengths free.
    pub fn new(nodes: u32) -> Self {
        let (next, previous) = (|node| (node + 1) % nodes, |node| (node + nodes - 1) % nodes);
        let links: Vec<_> =
            (0..nodes).map(|node| Link { ends: [node, next(node)], length: 100_000 }).collect();
        let starts: Vec<_> = (0..=nodes).map(|node| 2 * node).collect();
        let around = |node| {
            [
                Neighbour { node: previous(node), link: previous(node) },
                Neighbour { node: next(node), link: node },
            ]
        };
        let neighbours: Vec<_> = (0..nodes).flat_map(around).collect();
        let taken = vec![0; nodes as usize];
        let network = Network(abi::Context {
            size: size_of::<abi::Context>() as u32,
            node_count: nodes,
            link_count: nodes,
            demand_count: 0,
            wavelengths: 64,
            words: 1,
            capacity: 100_000,
            reach: 600_000,
            seed: 1,
            links: links.as_ptr(),
            demands: ptr::dangling(),
            neighbour_starts: starts.as_ptr(),
            neighbours: neighbours.as_ptr(),
            parameters: ptr::dangling(),
            fail: ignore_failure,
            host: ptr::null(),
            risk_count: 0,
            installed_count: 0,
            risks: ptr::dangling(),
            installed: ptr::dangling(),
            services: ptr::dangling(),
            taken: taken.as_ptr(),
        });
        let free = vec![u64::MAX; nodes as usize];
        let _arrays = (links, starts, neighbours, taken);
        Self {
            request: Request::default(),
            network,
            free,
            risks: Vec::new(),
            risk_links: Vec::new(),
            _arrays,
        }
    }

    /// Adds a risk that takes down `links`, and returns its event.
    pub fn add_risk(&mut self, links: &[u32]) -> u32 {
        let mut links = links.to_vec();
        links.sort_unstable();
        self.risks.push(abi::Risk { links: links.as_ptr(), link_count: links.len() as u32, alone: 0 });
        self.risk_links.push(links);
        (self.network.0.risks, self.network.0.risk_count) = (self.risks.as_ptr(), self.risks.len() as u32);
        self.network.event_count() as u32 - 1
    }

    /// The ring as a strategy sees it.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// Leaves just these wavelengths free on `link`, a bit each.
    pub fn set_free(&mut self, link: u32, wavelengths: u64) {
        self.free[link as usize] = wavelengths;
    }

    /// A strategy with its defaults: `ring.make(Mine::PARAMETERS, Mine::new)`.
    pub fn make<T>(&self, declared: &[Parameter], new: fn(&Setup) -> T) -> T {
        let values: Vec<f64> = declared.iter().map(|parameter| parameter.default).collect();
        new(&Setup { network: &self.network, declared, values: &values })
    }

    /// The wavelength that `strategy` gives a new lightpath over `links`.
    pub fn assign(&self, strategy: &mut impl Wavelength, links: &[u32]) -> u32 {
        let common = links.iter().fold(u64::MAX, |common, &link| common & self.free[link as usize]);
        let candidates: &[u32] =
            &(0..64).filter(|wavelength| common >> wavelength & 1 == 1).collect::<Vec<_>>();
        let users =
            |wavelength: u32| self.free.iter().filter(|&free| free >> wavelength & 1 == 0).count() as u32;
        let (usage, failed_links) = (&(0..64).map(users).collect::<Vec<_>>(), self.request.failed_links());
        strategy
            .assign(&self.network, &NewLightpath { links, failed_links, candidates, usage, free: &self.free })
    }

    /// Where `rule` applies in a search.
    pub fn begin(&self, rule: &mut impl Dominance) -> Scope {
        self.in_search(&[], |search, _| rule.begin(search))
    }

    /// What `strong` takes from `weak` under `rule`.
    pub fn compare(&self, rule: &mut impl Dominance, strong: Path, weak: Path) -> Strike {
        self.in_search(&[strong, weak], |search, labels| rule.compare(search, labels[0], labels[1]))
    }

    /// Calls `ask` with the bucket of `rivals` and a `newcomer`, to test `admit` and `evict`.
    pub fn with_bucket<R>(
        &self,
        rivals: &[Path],
        newcomer: Path,
        ask: impl FnOnce(&Search, Bucket) -> R,
    ) -> R {
        self.in_search(&[&[newcomer], rivals].concat(), |search, labels| {
            let rivals: Vec<u32> = labels[1..].iter().map(|label| label.id).collect();
            ask(search, Bucket { newcomer: labels[0], rivals: &rivals })
        })
    }

    fn in_search<R>(&self, paths: &[Path], ask: impl FnOnce(&Search, &[Label]) -> R) -> R {
        let (mut labels, mut wavelengths) = (Vec::new(), Vec::new());
        let mut ends = Vec::new();
        for path in paths {
            self.lay(path, &mut labels);
            wavelengths.resize(labels.len(), path.wavelengths);
            ends.push(labels.len() as u32 - 1);
        }
        let search = Search(abi::Search {
            size: size_of::<abi::Search>() as u32,
            may_light: 1,
            context: &self.network.0,
            request: self.request,
            free: self.free.as_ptr(),
            labels: labels.as_ptr(),
            wavelengths: wavelengths.as_ptr(),
            struck: ptr::null_mut(),
            lightpath_nodes: no_lightpath,
            host: ptr::null(),
        });
        // SAFETY: each end is a position in `labels`.
        let views: Vec<Label> = ends.iter().map(|&end| unsafe { search.label(end) }).collect();
        ask(&search, &views)
    }

    /// Adds a start label, and one for each link of `path`.
    fn lay(&self, path: &Path, labels: &mut Vec<abi::Label>) {
        let mut label = abi::Label {
            segment: path.segment,
            cost: path.cost,
            node: 0,
            step: abi::STEP_START,
            arc: MaybeUninit::uninit(),
            parent: 0,
            layer: abi::LAYER_PHYSICAL,
            removed: 0,
        };
        labels.push(label);
        for &link in path.links {
            let [a, b] = self.network.links()[link as usize].ends;
            let (node, parent) = (if label.node == a { b } else { a }, labels.len() as u32 - 1);
            label = abi::Label { node, parent, step: abi::STEP_LINK, arc: MaybeUninit::new(link), ..label };
            labels.push(label);
        }
    }
}

#[test]
fn a_bucket_holds_the_paths_as_they_were_given() {
    let (one_way, other_way) =
        (Path { links: &[0, 1], ..Path::new(7, 1) }, Path { links: &[3, 2], ..Path::new(9, 1) });
    Ring::new(4).with_bucket(&[one_way], other_way, |_, bucket| {
        assert_eq!(bucket.rivals().map(Label::cost).collect::<Vec<_>>(), [7]);
        assert_eq!(bucket.newcomer().used_links().collect::<Vec<_>>(), [2, 3]);
        assert_eq!(bucket.newcomer().visited_nodes().collect::<Vec<_>>(), [2, 3, 0]);
    });
}

#[test]
fn a_context_of_the_first_release_has_no_risks_and_asks_nothing_special() {
    let mut ring = Ring::new(4);
    ring.add_risk(&[2, 0]);
    assert_eq!(Vec::from_iter(ring.network().links_down(4)), [0, 2]);
    ring.network.0.size = std::mem::offset_of!(abi::Context, risk_count) as u32;
    ring.network.0.taken = ptr::null();
    let network = ring.network();
    assert_eq!((network.event_count(), network.service(0).survive, network.is_taken(0, 0)), (4, 2, false));
}
