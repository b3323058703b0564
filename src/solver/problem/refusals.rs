//! The instances that are refused before any planning.

use super::Problem;
use crate::network::Scenario;
use crate::plan::GroupId;
use crate::solver::SolveError;

/// The most memory that the tables which grow with the square of an instance's size may take.
const TABLE_BYTES: u64 = 16 << 30;

impl Problem<'_> {
    pub(super) fn check_size(&self, targets: usize) -> Result<(), SolveError> {
        let [nodes, links, pairs, targets] =
            [self.instance.nodes.len(), self.instance.links.len(), self.pairs, targets]
                .map(|count| count as u64);
        let bytes = 16 * links * links + 2 * pairs * links + 4 * targets * nodes;
        if bytes > TABLE_BYTES {
            return Err(SolveError::TooLarge(format!(
                "{links} links and {pairs} pairs of terminals need {} GB of tables; at most {} GB are supported",
                bytes >> 30,
                TABLE_BYTES >> 30
            )));
        }
        Ok(())
    }

    pub(super) fn refuse_exposed(&self) -> Result<(), SolveError> {
        for group in GroupId::all(self.groups.len()) {
            let exposure = self.cuts.exposure(self.traffic[group.index()].terminals);
            let scenario = match (exposure.apart, exposure.bridges.first(), exposure.pairs.first()) {
                (true, ..) => Scenario::Working,
                (_, Some(&bridge), _) => Scenario::Single(bridge),
                (.., Some(cuts)) => Scenario::Double(cuts.one_side[0], cuts.other_side[0]),
                _ => continue,
            };
            return Err(SolveError::Exposed(format!(
                "no plan could protect {}: it is cut off {}. Add links or reach, or solve without --strict to protect the rest",
                self.describe(group),
                scenario.describe(self.instance)
            )));
        }
        Ok(())
    }
}
