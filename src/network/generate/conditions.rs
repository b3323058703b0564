//! What a network is planned under: ducts, site failures, protection classes, taken wavelengths and a largest stretch.

use std::collections::HashSet;

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use super::{ClassMix, GenerateError, stream};
use crate::network::{Instance, LinkId, Risk, SiteFailures, check_stretch, limit_stretch, limits};

/// The search for new ducts ends after this many draws in a row that give none.
const MOST_REPEATS: usize = 10_000;

/// The default changes nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Conditions {
    pub ducts: usize,
    pub fail_sites: SiteFailures,
    pub survive_mix: Option<ClassMix>,
    pub taken_share: f64,
    pub max_stretch: Option<f64>,
}

impl Conditions {
    pub fn check(&self) -> Result<(), GenerateError> {
        if self.ducts > limits::RISKS {
            return Err(GenerateError(format!("ducts must be 0 to {}, not {}", limits::RISKS, self.ducts)));
        }
        if !(0.0..=1.0).contains(&self.taken_share) {
            return Err(GenerateError(format!("the taken share must be 0 to 1, not {}", self.taken_share)));
        }
        let refuse = |cause| GenerateError(format!("the largest stretch {cause}"));
        self.max_stretch.map_or(Ok(()), check_stretch).map_err(refuse)
    }

    /// Changes a valid instance, and checks the result.
    ///
    /// Each condition has a random stream of its own. With more ducts or a greater share, the earlier ones stay.
    pub fn apply(&self, instance: &mut Instance, seed: u64) -> Result<(), GenerateError> {
        self.check()?;
        if self.ducts > 0 {
            instance.add_risks(ducts(instance, self.ducts, &mut stream(seed, 2))?);
        }
        self.fail_sites.add_to(instance);
        if let Some(mix) = self.survive_mix {
            // By name, so that a demand has its class wherever it stands in the list.
            let (mut demands, mut random) = (Vec::from_iter(&mut instance.demands), stream(seed, 3));
            demands.sort_by(|a, b| (a.name.len(), &a.name).cmp(&(b.name.len(), &b.name)));
            demands.into_iter().for_each(|demand| demand.survive = mix.draw(&mut random));
        }
        if self.taken_share > 0.0 {
            take_wavelengths(instance, self.taken_share, &mut stream(seed, 4));
        }
        if let Some(stretch) = self.max_stretch {
            limit_stretch(instance, stretch);
        }
        instance.validate().map_err(|error| GenerateError(error.to_string()))
    }
}

/// Distinct sets of two or three links that meet at a node.
fn ducts(instance: &Instance, count: usize, random: &mut ChaCha8Rng) -> Result<Vec<Risk>, GenerateError> {
    let mut junctions = vec![Vec::new(); instance.nodes.len()];
    for (id, link) in LinkId::all(instance.links.len()).zip(&instance.links) {
        link.ends.iter().for_each(|end| junctions[end.index()].push(id));
    }
    junctions.retain(|links| links.len() > 1);
    let (mut ducts, mut drawn, mut repeats) = (Vec::new(), HashSet::new(), 0);
    while ducts.len() < count {
        let Some(links) = junctions.choose(random).filter(|_| repeats < MOST_REPEATS) else {
            return Err(GenerateError(format!(
                "only {} different ducts were found in this network, not {count}; ask for fewer",
                ducts.len()
            )));
        };
        let mut links = links.clone();
        links.shuffle(random);
        links.truncate(random.random_range(2..=3));
        links.sort_unstable();
        repeats += 1;
        if drawn.insert(links.clone()) {
            ducts.push(Risk::new(format!("duct {}", ducts.len()), links, Vec::new()));
            repeats = 0;
        }
    }
    Ok(ducts)
}

fn take_wavelengths(instance: &mut Instance, share: f64, random: &mut ChaCha8Rng) {
    let count = (share * f64::from(instance.wavelengths)).round() as usize;
    for link in &mut instance.links {
        let mut wavelengths: Vec<u32> = (0..instance.wavelengths).collect();
        wavelengths.shuffle(random);
        link.taken.extend(&wavelengths[..count]);
        link.taken.sort_unstable();
        link.taken.dedup();
    }
}
