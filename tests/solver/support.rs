use std::path::Path;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use stg2_lab::*;

/// Variants and changes that together take every way through the engine.
pub const CHOICES: [&str; 21] = [
    "ch",
    "ch threads=2",
    "ch threads=5 mode=eager",
    "ch threads=3 round_scenarios=2 batch=3 reuse=best-fit",
    "ch-d ordering=random",
    "ch-b ordering=fewest-unplanned aggregation=best-fit-decreasing",
    "ch-r threads=2 twins=true",
    "ch-r-dp ordering=link-order",
    "ch dominance=rule-2 label_limit=300",
    "ch dominance=none label_limit=300 alpha=0",
    "ch-fast",
    "ch-fast threads=2",
    "ch-fast threads=3 mode=eager alpha=0 bound=none",
    "ch level2=rows threads=2 shortcuts=false",
    "ch-fast level2=scenarios screening=rows ordering=by-second-link batch=64 threads=2",
    "ch-r search=quick beta=10000",
    "ch-plus improve_moves=150",
    "ch-r improve_moves=100 threads=2",
    "ch-fast improve_moves=100",
    "ch-plus improve_moves=50 search=quick ordering=random threads=3 mode=eager",
    "ch-plus improve_moves=50 dominance=none label_limit=300 bound=none",
];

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

/// All of `nodes` joined by links of 10 km.
pub fn mesh(nodes: u32, demands: &[(u32, u32, u64)]) -> Instance {
    let links: Vec<_> = (0..nodes).flat_map(|a| (a + 1..nodes).map(move |b| (a, b, 10))).collect();
    network(8, 100, &links, demands)
}

/// The instance with some of each field of version 2. What is installed and pinned comes from a plan for it.
pub fn with_version_2(mut instance: Instance, seed: u64) -> Instance {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let (nodes, links) = (instance.nodes.len(), instance.links.len());
    for index in 0..random.random_range(0..3 + links / 6) {
        let links =
            (0..random.random_range(0..4)).map(|_| LinkId::new(random.random_range(0..links))).collect();
        let site = random.random_bool(0.4).then(|| NodeId::new(random.random_range(0..nodes)));
        let mut risk = Risk::new(format!("r{index}"), links, Vec::from_iter(site));
        risk.alone = random.random_bool(0.4);
        instance.risks.push(risk);
    }
    for link in &mut instance.links {
        link.taken = (0..instance.wavelengths).filter(|_| random.random_bool(0.1)).collect();
    }
    let longest = instance.links.iter().map(|link| link.length.0).max().unwrap();
    for demand in &mut instance.demands {
        demand.survive = [0, 1, 2, 2][random.random_range(0..4)];
        let mut limit = || random.random_bool(0.3).then(|| Metres(longest * random.random_range(1..10) / 2));
        (demand.max_length, demand.max_working_length) = (limit(), limit());
    }
    let (true, Ok(Solution { plan, .. })) =
        (random.random_bool(0.5), attempt(&instance, &Registry::default(), "ch"))
    else {
        return instance;
    };
    instance.installed = plan.lightpaths[..random.random_range(0..=plan.lightpaths.len())].to_vec();
    for (group, route) in plan.groups.iter().zip(&plan.working) {
        let route = route.if_routed().map(|route| plan.routes[route.index()].lightpaths.clone());
        let route =
            route.filter(|route| route.iter().all(|lightpath| lightpath.index() < instance.installed.len()));
        for demand in &group.demands {
            instance.demands[demand.index()].working = route.clone().filter(|_| random.random_bool(0.6));
        }
    }
    instance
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

/// With a worker for each thread, however small the network.
pub fn attempt(instance: &Instance, registry: &Registry, choice: &str) -> Result<Solution, SolveError> {
    let solution =
        solve(instance, &settings(registry, &format!("{choice} worker_decisions=0")), registry, &Silent)?;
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

/// The exit status, standard output and standard error of the program.
pub fn run(folder: &Path, line: &str) -> (i32, String, String) {
    let output = std::process::Command::new(env!("CARGO_BIN_EXE_stg2-lab"))
        .current_dir(folder)
        .args(line.split(' '))
        .output()
        .unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

pub fn json(folder: &Path, line: &str) -> serde_json::Value {
    let (status, out, err) = run(folder, line);
    assert_eq!(status, 0, "{err}");
    serde_json::from_str(&out).unwrap()
}
