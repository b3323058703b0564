//! Solves an instance with its links and demands in another order.
//!
//! The heuristic breaks ties by position, so the order of a file's rows moves its count as much as most strategies do.
//! A seeded order turns that into chance which an experiment can average out.

use std::collections::BTreeMap;

use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::network::{DemandId, EventId, Instance, LinkId};
use crate::plan::{Doubles, Plan, Precedent, Row};
use crate::settings::Settings;

/// Keeps the order apart from whatever else draws on the same seed.
const STREAM: u64 = 1;

/// By position in the shuffled instance, the id in the given one.
pub struct Shuffle {
    links: Vec<LinkId>,
    demands: Vec<DemandId>,
}

impl Shuffle {
    /// The order that `settings` ask for, if any. It depends on their `shuffle` and `seed` alone.
    pub fn of(instance: &Instance, settings: &Settings) -> Option<Self> {
        let keep_pairs = match settings.text("shuffle") {
            "all" => false,
            "pairs" => true,
            _ => return None,
        };
        let mut random = ChaCha8Rng::seed_from_u64(settings.integer("seed") as u64);
        random.set_stream(STREAM);
        let mut links: Vec<LinkId> = LinkId::all(instance.links.len()).collect();
        let mut demands: Vec<DemandId> = DemandId::all(instance.demands.len()).collect();
        links.shuffle(&mut random);
        demands.shuffle(&mut random);
        if keep_pairs {
            let mut by_pair: BTreeMap<_, Vec<DemandId>> = BTreeMap::new();
            for demand in demands {
                by_pair.entry(instance.demands[demand.index()].pair()).or_default().push(demand);
            }
            let mut pairs: Vec<Vec<DemandId>> = by_pair.into_values().collect();
            pairs.shuffle(&mut random);
            demands = pairs.concat();
        }
        Some(Self { links, demands })
    }

    pub fn apply(&self, given: &Instance) -> Instance {
        let mut shuffled = Instance {
            links: self.links.iter().map(|link| given.links[link.index()].clone()).collect(),
            demands: self.demands.iter().map(|demand| given.demands[demand.index()].clone()).collect(),
            ..given.clone()
        };
        let mut new_ids = self.links.clone();
        LinkId::all(new_ids.len()).zip(&self.links).for_each(|(new, old)| new_ids[old.index()] = new);
        let of_risks = shuffled.risks.iter_mut().flat_map(|risk| &mut risk.links);
        for link in of_risks.chain(shuffled.installed.iter_mut().flat_map(|lightpath| &mut lightpath.links)) {
            *link = new_ids[link.index()];
        }
        shuffled
    }

    /// The precedent of the given instance, as that of the shuffled one.
    pub fn apply_to<'a>(&self, given: &Precedent<'a>) -> Precedent<'a> {
        let events =
            EventId::all(given.events.len()).map(|event| given.events[self.given_event(event).index()]);
        let groups = self.demands.iter().map(|demand| given.groups[demand.index()]);
        Precedent { events: events.collect(), groups: groups.collect(), ..given.clone() }
    }

    /// The given instance's id of an event of the shuffled one. Risks keep their order.
    fn given_event(&self, event: EventId) -> EventId {
        self.links.get(event.index()).map_or(event, |&link| EventId::of_link(link))
    }

    /// Turns a plan for the shuffled instance into the same plan for the `given` one.
    pub fn undo(&self, mut plan: Plan, given: &Instance) -> Plan {
        let restored = |event| self.given_event(event);
        for link in plan.lightpaths.iter_mut().flat_map(|lightpath| &mut lightpath.links) {
            *link = self.links[link.index()];
        }
        for group in &mut plan.groups {
            group.demands.iter_mut().for_each(|demand| *demand = self.demands[demand.index()]);
            group.demands.sort_unstable();
        }
        let restored_row = |row: Row| {
            let mut renamed = Row::default();
            row.iter().for_each(|(first, moves)| renamed.push(restored(first), moves));
            Row::sorted(vec![renamed])
        };
        let doubles = Doubles {
            twin: self.by_given_event(plan.doubles.twin.into_iter().map(restored)),
            rows: self.by_given_event(plan.doubles.rows.into_iter().map(restored_row)),
        };
        Plan { instance: given.clone(), singles: self.by_given_event(plan.singles), doubles, ..plan }
    }

    /// Rearranges a list by shuffled event into one by given event.
    fn by_given_event<Item>(&self, items: impl IntoIterator<Item = Item>) -> Vec<Item> {
        let mut placed: Vec<_> = (0..).map(|event| self.given_event(EventId(event))).zip(items).collect();
        placed.sort_unstable_by_key(|&(event, _)| event);
        placed.into_iter().map(|(_, item)| item).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::network::generate::{Recipe, generate};
    use crate::{Registry, Silent, read_plan, solve, verify, write_plan};

    fn settings(shuffle: &str, seed: i64) -> Settings {
        let mut settings = Settings::default();
        settings.insert("shuffle", shuffle.into());
        settings.insert("seed", seed.into());
        settings
    }

    /// Sparse, so that it has chains of links that fail alike.
    fn network() -> Instance {
        generate(&Recipe { nodes: 30, links: Some(42), demands: Some(200), ..Recipe::default() }).unwrap()
    }

    #[test]
    fn a_shuffled_run_gives_the_count_of_the_shuffled_file_and_a_plan_for_the_given_one() {
        let (given, registry) = (network(), Registry::default());
        for (form, seed) in [("all", 1), ("all", 2), ("pairs", 3)] {
            let settings = settings(form, seed);
            let plan = solve(&given, &settings, &registry, &Silent).unwrap().plan;
            let file = Shuffle::of(&given, &settings).unwrap().apply(&given);
            assert_ne!(file.links, given.links);
            let plain = solve(&file, &Settings::default(), &registry, &Silent).unwrap().plan;
            assert_eq!(verify(&plan).unwrap().lightpaths, plain.lightpaths.len());
            assert_eq!(plan.instance, given);

            let mut file = tempfile::NamedTempFile::new().unwrap();
            write_plan(&plan, &mut file).unwrap();
            assert_eq!(read_plan(file.path()).unwrap(), plan);
        }
    }

    #[test]
    fn only_the_second_form_keeps_the_demands_of_a_pair_together() {
        let given = network();
        let stretches = |form| {
            let demands = Shuffle::of(&given, &settings(form, 1)).unwrap().apply(&given).demands;
            assert_ne!(demands, given.demands);
            demands.chunk_by(|one, next| one.pair() == next.pair()).count()
        };
        assert_eq!(stretches("pairs"), 20);
        assert!(stretches("all") > 150);
    }
}
