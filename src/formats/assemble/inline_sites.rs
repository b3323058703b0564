//! Amplifier sites and splices, which GNPy's workbook lists among the nodes. No lightpath can end at one.

use std::collections::HashSet;

use super::remove;
use crate::formats::draft::Draft;
use crate::formats::error::few;
use crate::network::NodeId;
use crate::text::count;

/// Makes one link of the two at each such site, unless a demand ends there or a length is missing.
pub(super) fn pass_through(draft: &mut Draft) {
    if !draft.is_gnpy_workbook {
        return;
    }
    let mut at_node = vec![Vec::new(); draft.sites.nodes.len()];
    for (index, link) in draft.links.list.iter().enumerate() {
        link.ends.iter().for_each(|end| at_node[end.index()].push(index));
    }
    let terminals: HashSet<NodeId> = draft.demands.list.iter().flat_map(|demand| demand.ends).collect();
    let (links, mut passed) = (&mut draft.links.list, Vec::new());
    let mut joined = vec![false; links.len()];
    for &site in draft.inline_sites.iter().filter(|site| !terminals.contains(site)) {
        let [kept, gone] = at_node[site.index()][..] else { continue };
        let far = |link: usize| links[link].ends[usize::from(links[link].ends[0] == site)];
        let (onward, lengths) = (far(gone), links[kept].amount.zip(links[gone].amount));
        let Some((one, other)) = lengths.filter(|_| far(kept) != onward) else { continue };
        links[kept].amount = Some(one + other);
        let span = links[gone].clone();
        links[kept].absorb(span);
        links[kept].ends = links[kept].ends.map(|end| if end == site { onward } else { end });
        at_node[onward.index()].iter_mut().filter(|link| **link == gone).for_each(|link| *link = kept);
        at_node[site.index()].clear();
        joined[gone] = true;
        passed.push(site);
    }
    remove(links, &joined);
    if !passed.is_empty() {
        let (sites, names) = (count(passed.len(), "site"), few(&passed, |&site| draft.name_of(site)));
        draft.note(format!("{sites} of type ILA or FUSED read as part of a link, not as a node: {names}"));
    }
    passed.sort_unstable();
    draft.sites.remove(&passed);
    for entry in draft.links.list.iter_mut().chain(&mut draft.demands.list) {
        entry.ends =
            entry.ends.map(|end| NodeId::new(end.index() - passed.partition_point(|&site| site < end)));
    }
}
