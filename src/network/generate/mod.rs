//! Seeded networks and demands.
//!
//! A recipe gives the same instance on every platform: the random numbers are ChaCha's, and the only arithmetic on
//! floats is what IEEE 754 rounds exactly (no `hypot`, `powf` or library sine).

mod class_mix;
mod conditions;
mod layout;
mod mix;
mod recipe;
mod scatter;
mod simple;
mod surrogate;
mod thinning;
pub mod traffic;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

pub use class_mix::ClassMix;
pub use conditions::Conditions;
pub use mix::Mix;
pub use recipe::{Family, Order, Recipe};

use super::{Instance, Mbps, Metres, limits};

/// Why a recipe cannot be followed, and what to change.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct GenerateError(String);

/// Makes the instance of a recipe, with exactly the nodes, links and demands that it asks for.
pub fn generate(recipe: &Recipe) -> Result<Instance, GenerateError> {
    let (reach, capacity) = check(recipe)?;
    // A stream each, so that the network stays as it is when only the traffic changes.
    let mut random = stream(recipe.seed, 0);
    let layout = match recipe.family {
        Family::Surrogate => surrogate::lay_out(recipe, &mut random)?,
        Family::Ring => simple::ring(recipe, &mut random)?,
        Family::Grid => simple::grid(recipe)?,
    };
    let mut instance = Instance {
        risks: Vec::new(),
        installed: Vec::new(),
        name: recipe.instance_name(),
        wavelengths: recipe.wavelengths,
        capacity,
        reach,
        nodes: layout.nodes(),
        links: layout.links(reach),
        demands: traffic::in_bundles(recipe, layout.terminals, &mut stream(recipe.seed, 1))?,
    };
    instance.validate().map_err(|error| GenerateError(error.to_string()))?;
    recipe.conditions().apply(&mut instance, recipe.seed)?;
    Ok(instance)
}

fn stream(seed: u64, number: u64) -> ChaCha8Rng {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    random.set_stream(number);
    random
}

/// Refuses what no family can make, and gives the reach and the capacity in whole units.
fn check(recipe: &Recipe) -> Result<(Metres, Mbps), GenerateError> {
    for (what, count, range) in [
        ("nodes", recipe.nodes, 4..=limits::NODES),
        ("links", recipe.links.unwrap_or(1), 1..=limits::LINKS),
        ("demands", recipe.demand_count(), 0..=limits::DEMANDS),
        ("demands per pair", recipe.demands_per_pair.unwrap_or(1), 1..=limits::DEMANDS),
    ] {
        if !range.contains(&count) {
            let (least, most) = range.into_inner();
            return Err(GenerateError(format!("{what} must be {least} to {most}, not {count}")));
        }
    }
    if !(1.0..=1e6).contains(&recipe.side_km()) {
        return Err(GenerateError(format!("the side must be 1 to 1000000 km, not {}", recipe.side_km())));
    }
    let reach = Metres::from_km(recipe.reach).filter(|&reach| reach > Metres(0)).ok_or_else(|| {
        GenerateError(format!("the reach must be 0.001 to {}, not {}", Metres::MAX, recipe.reach))
    })?;
    let capacity = Mbps::from_gbps(recipe.capacity).ok_or_else(|| {
        GenerateError(format!("the capacity must be 0.001 to {}, not {}", limits::CAPACITY, recipe.capacity))
    })?;
    if recipe.mix.largest() > capacity {
        return Err(GenerateError(format!(
            "the mix has demands of {}, above the capacity of {capacity}; raise the capacity or choose another mix",
            recipe.mix.largest()
        )));
    }
    Ok((reach, capacity))
}
