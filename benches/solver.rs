//! The solver's parts on a generated network of 200 nodes, and whole solves with their verification on easy and hard ones.
//!
//! `cargo bench -- scarce` runs one case.

use std::cell::LazyCell;
use std::hint::black_box;

use criterion::{Criterion, SamplingMode, criterion_group, criterion_main};
use stg2_lab::internals::engine::{Construction, Groups, Problem, Query};
use stg2_lab::{EventId, Failure, Instance, Recipe, Registry, Silent, generate, solve, verify};

fn instance() -> Instance {
    generate(&Recipe { nodes: 200, ..Recipe::default() }).expect("the recipe is valid")
}

/// Opening a scenario, reuse and searches, in the state after level 1.
fn parts(criterion: &mut Criterion) {
    let (instance, registry) = (instance(), Registry::default());
    let settings = registry.variant("ch").expect("ch is built in");
    let problem = Problem::new(&instance, &settings, &registry).expect("the instance is valid");
    let groups = Groups::aggregate(&problem).expect("the strategies are built in");
    let mut run = Construction::new(&problem, groups, &Silent).expect("the strategies are built in");
    run.plan_working().and_then(|()| run.plan_singles()).expect("the wavelengths suffice");
    let Construction { state, mut router, .. } = run;

    // Each event, after some other one.
    let events = instance.links.len();
    let after_another = |second| Failure::Double(EventId::new((second + 7) % events), EventId::new(second));
    let failures: Vec<Failure> = (0..events).map(after_another).collect();
    criterion.bench_function("open", |bencher| {
        bencher.iter(|| failures.iter().for_each(|&failure| router.scenario.open(&state, failure)));
    });
    criterion.bench_function("open and reuse", |bencher| {
        bencher.iter(|| {
            for &failure in &failures {
                router.scenario.open(&state, failure);
                (0..router.scenario.moves().len())
                    .for_each(|place| _ = black_box(router.try_reuse(&state, place)));
            }
        });
    });
    for (name, most_new) in [("search/both layers", usize::MAX), ("search/logical layer", 0)] {
        criterion.bench_function(name, |bencher| {
            bencher.iter(|| {
                for &failure in &failures {
                    router.scenario.open(&state, failure);
                    if !router.scenario.moves().is_empty() {
                        let query = Query { most_new, ..Query::backup(&state, &router.scenario, 0) };
                        _ = black_box(router.search.find(&query));
                    }
                }
            });
        });
    }
}

/// The first cases of `side_by_side.py`.
fn cases() -> [(&'static str, Recipe); 5] {
    let recipe = |nodes, demands, wavelengths| Recipe {
        nodes,
        demands: Some(demands),
        wavelengths,
        ..Recipe::default()
    };
    [
        ("easy", Recipe { reach: 1500.0, ..recipe(500, 5000, 120) }),
        ("scarce", Recipe { reach: 1500.0, ..recipe(500, 5000, 56) }),
        ("few", recipe(400, 4000, 1024)),
        ("many", recipe(400, 40_000, 1024)),
        ("mixed", Recipe { mix: "mixed".parse().expect("the mix is built in"), ..recipe(1000, 10_000, 400) }),
    ]
}

fn whole(criterion: &mut Criterion) {
    let registry = Registry::default();
    for (name, recipe) in cases() {
        let (mut group, instance) =
            (criterion.benchmark_group(name), generate(&recipe).expect("the recipe is valid"));
        group.sample_size(10).sampling_mode(SamplingMode::Flat);
        for (variant, threads) in [("ch", 1), ("ch", 2), ("ch-fast", 1), ("ch-fast", 2)] {
            let mut settings = registry.variant(variant).expect("the variant is built in");
            registry.set(&mut settings, "threads", threads).expect("the count is in range");
            let run =
                || solve(&instance, &settings, &registry, &Silent).expect("the wavelengths suffice").plan;
            group.bench_function(format!("solve {variant} on {threads}"), |bencher| bencher.iter(run));
            if threads == 2 {
                let plan = LazyCell::new(run);
                group.bench_function(format!("verify {variant}"), |bencher| {
                    LazyCell::force(&plan);
                    bencher.iter(|| verify(&plan).is_ok())
                });
            }
        }
    }
}

criterion_group!(benches, parts, whole);
criterion_main!(benches);
