//! The generated instances on which a plugin is tried.

use crate::network::generate::{Family, Mix, Recipe, generate};
use crate::network::{
    Demand, Instance, Lightpath, LightpathId, LinkId, Mbps, Metres, NodeId, Risk, ShortestPaths, Topology,
};

/// A mesh, a ring with cuts and mixed demands, and a grid whose wavelengths are scarce enough for rule 2 to matter.
pub fn small() -> Result<Vec<Instance>, String> {
    let mixed = Recipe { mix: mixed()?, demands_per_pair: Some(4), ..Recipe::default() };
    instances([
        Recipe { nodes: 20, demands: Some(120), ..Recipe::default() },
        Recipe { family: Family::Ring, nodes: 14, demands: Some(48), ..mixed.clone() },
        Recipe { family: Family::Grid, nodes: 16, demands: Some(64), wavelengths: 11, ..mixed },
    ])
}

/// A mesh with all that version 2 of the instance adds: ducts, sites, classes, limits on length, taken wavelengths, and an
/// installed lightpath with a pinned demand.
pub fn with_risks() -> Result<Instance, String> {
    let recipe = Recipe {
        nodes: 12,
        demands: Some(36),
        demands_per_pair: Some(3),
        mix: mixed()?,
        ..Recipe::default()
    };
    let mut instance = generate(&recipe).map_err(|error| error.to_string())?;
    instance.name = "ducts-and-sites".into();
    let (topology, paths) = (Topology::new(&instance), ShortestPaths::new(&instance));
    let shortest: Vec<_> =
        instance.demands.iter().map(|demand| paths.between(demand.terminals, &[])).collect();
    for (position, (demand, shortest)) in instance.demands.iter_mut().zip(shortest).enumerate() {
        demand.survive = [2, 1, 2, 0, 2][position % 5];
        demand.max_length = shortest.filter(|_| position % 4 == 0).map(|length| Metres(3 * length.0));
        demand.max_working_length = shortest.filter(|_| position % 7 == 0);
    }
    for node in NodeId::all(instance.nodes.len()).step_by(3) {
        let duct = topology.neighbours(node).iter().take(2).map(|next| next.link).collect();
        instance.risks.push(Risk::new(format!("duct {node}"), duct, Vec::new()));
        instance
            .risks
            .push(Risk { alone: true, ..Risk::new(format!("site {node}"), Vec::new(), vec![node]) });
    }
    instance.links.iter_mut().step_by(2).for_each(|link| link.taken = vec![0, 2]);
    if let Some(link) = LinkId::all(instance.links.len()).find(|&link| instance.is_usable(link)) {
        instance.installed.push(Lightpath::new(1, vec![link]));
        let demand = Demand::new("pinned", instance.links[link.index()].ends, Mbps(10_000));
        instance.demands.push(Demand { working: Some(vec![LightpathId(0)]), ..demand });
    }
    Ok(instance)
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
