use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stg2_lab::*;

/// Links are (end, end, km) and demands (terminal, terminal, Gbps), with 100 Gbps a wavelength.
pub fn network(
    wavelengths: u32,
    reach_km: u64,
    links: &[(u32, u32, u64)],
    demands: &[(u32, u32, u64)],
) -> Instance {
    let nodes = links.iter().chain(demands).map(|row| row.0.max(row.1) + 1).max().unwrap_or(0);
    let link = |(i, &(a, b, km)): (usize, &(u32, u32, u64))| {
        Link::new(format!("e{i}"), [NodeId(a), NodeId(b)], Metres(1000 * km))
    };
    let demand = |(i, &(a, b, gbps)): (usize, &(u32, u32, u64))| {
        Demand::new(format!("d{i}"), [NodeId(a), NodeId(b)], Mbps(1000 * gbps))
    };
    let nodes = (0..nodes).map(|node| Node::new(format!("n{node}"))).collect();
    let links = links.iter().enumerate().map(link).collect();
    let mut instance = Instance::new("test", nodes, links, demands.iter().enumerate().map(demand).collect());
    (instance.wavelengths, instance.reach) = (wavelengths, Metres(1000 * reach_km));
    instance
}

/// A small multigraph with bridges, chains, parallel links, links of 0 km and links beyond the reach.
pub fn random_network(seed: u64, wavelengths: u32) -> Instance {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let terminals = random.random_range(2..8);
    let pair = |random: &mut ChaCha8Rng| {
        let a = random.random_range(0..terminals);
        (a, (a + random.random_range(1..terminals)) % terminals)
    };
    let (mut links, mut nodes) = (Vec::new(), terminals);
    for _ in 0..random.random_range(terminals..3 * terminals) {
        let (mut a, b) = pair(&mut random);
        while random.random_bool(0.3) {
            links.push((a, nodes, random.random_range(0..80)));
            (a, nodes) = (nodes, nodes + 1);
        }
        links.push((a, b, random.random_range(0..105)));
    }
    let demand = |_| {
        let (a, b) = pair(&mut random);
        (a, b, [5, 10, 35, 40, 60, 100][random.random_range(0..6)])
    };
    let demands: Vec<_> = (0..1 + seed % 14).map(demand).collect();
    network(wavelengths, [100, 160, 1000][seed as usize % 3], &links, &demands)
}

pub fn surrogate(nodes: usize, links: usize, mix: &str) -> Instance {
    let recipe = Recipe {
        nodes,
        links: Some(links),
        demands: Some(6 * nodes),
        mix: mix.parse().unwrap(),
        ..Recipe::default()
    };
    generate(&recipe).unwrap()
}

/// `choice` is a variant and then KEY=VALUE words.
pub fn settings(registry: &Registry, choice: &str) -> Settings {
    let mut words = choice.split(' ');
    let mut settings = registry.variant(words.next().unwrap()).unwrap();
    for (key, value) in words.map(|word| word.split_once('=').unwrap()) {
        registry.set(&mut settings, key, value).unwrap();
    }
    settings
}

pub fn attempt(instance: &Instance, registry: &Registry, choice: &str) -> Result<Solution, SolveError> {
    let solution = solve(instance, &settings(registry, choice), registry, &Silent)?;
    if let Err(violations) = verify(&solution.plan) {
        panic!("{choice} on {instance:?}: {violations}");
    }
    Ok(solution)
}

/// A verified solution.
pub fn solved(instance: &Instance, choice: &str) -> Solution {
    attempt(instance, &Registry::default(), choice).unwrap()
}

pub fn listing(plan: &Plan) -> Vec<u8> {
    let mut bytes = Vec::new();
    stg2_lab::internals::listing::write(plan, &mut bytes).unwrap();
    bytes
}
