//! The generated instances on which a plugin is tried.

use crate::network::Instance;
use crate::network::generate::{Family, Mix, Recipe, generate};

/// A mesh, a ring with cuts and mixed demands, and a grid whose wavelengths are scarce enough for rule 2 to matter.
pub fn small() -> Result<Vec<Instance>, String> {
    let mixed = Recipe { mix: mixed()?, demands_per_pair: Some(4), ..Recipe::default() };
    instances([
        Recipe { nodes: 20, demands: Some(120), ..Recipe::default() },
        Recipe { family: Family::Ring, nodes: 14, demands: Some(48), ..mixed.clone() },
        Recipe { family: Family::Grid, nodes: 16, demands: Some(64), wavelengths: 11, ..mixed },
    ])
}

/// So few links that a search without any dominance ends.
pub fn tiny() -> Result<Vec<Instance>, String> {
    let mix = mixed()?;
    instances([(6, 1), (6, 2), (7, 3), (7, 4), (8, 5), (8, 6)].map(|(nodes, seed)| Recipe {
        family: Family::Ring,
        nodes,
        links: Some(nodes + 4),
        demands: Some(18),
        mix: mix.clone(),
        seed,
        ..Recipe::default()
    }))
}

fn mixed() -> Result<Mix, String> {
    "mixed".parse::<Mix>().map_err(|error| error.to_string())
}

fn instances(recipes: impl IntoIterator<Item = Recipe>) -> Result<Vec<Instance>, String> {
    recipes.into_iter().map(|recipe| generate(&recipe).map_err(|error| error.to_string())).collect()
}
