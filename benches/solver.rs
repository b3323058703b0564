//! The solver's parts and the verifier, on a generated network of 200 nodes.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use stg2_lab::internals::engine::{Construction, EventId, Failure, Groups, Problem, Query};
use stg2_lab::{Instance, Recipe, Registry, Silent, generate, solve, verify};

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

fn whole(criterion: &mut Criterion) {
    let (instance, registry) = (instance(), Registry::default());
    let mut group = criterion.benchmark_group("whole");
    group.sample_size(10);
    for (variant, threads) in [("ch", 1), ("ch", 2), ("ch-fast", 2)] {
        let mut settings = registry.variant(variant).expect("the variant is built in");
        registry.set(&mut settings, "threads", threads).expect("the count is in range");
        let run = || solve(&instance, &settings, &registry, &Silent).expect("the wavelengths suffice").plan;
        group.bench_function(format!("solve {variant} on {threads}"), |bencher| bencher.iter(run));
        let plan = run();
        group.bench_function(format!("verify {variant} on {threads}"), |bencher| {
            bencher.iter(|| verify(&plan).is_ok())
        });
    }
}

criterion_group!(benches, parts, whole);
criterion_main!(benches);
