//! The solver's parts and the verifier, on a generated network of 200 nodes.

use std::hint::black_box;

use criterion::{Criterion, criterion_group, criterion_main};
use stg2_lab::solver::Construction;
use stg2_lab::solver::ledger::{Block, blocks};
use stg2_lab::solver::problem::Problem;
use stg2_lab::{GroupId, Instance, LinkId, Recipe, Registry, Scenario, Silent, generate, solve, verify};

fn instance() -> Instance {
    generate(&Recipe { nodes: 200, ..Recipe::default() }).expect("the recipe is valid")
}

/// Searches, reuse and the ledger, in the state after level 1.
fn parts(criterion: &mut Criterion) {
    let (instance, registry) = (instance(), Registry::default());
    let settings = registry.variant("ch").expect("ch is built in");
    let problem = Problem::new(&instance, &settings, &registry).expect("the instance is valid");
    let mut run = Construction::new(&problem, &Silent).expect("the strategies are built in");
    run.plan_working().and_then(|()| run.plan_singles()).expect("the wavelengths suffice");
    let Construction { mut router, draft, .. } = run;

    // Each group, with the first link of its working route down after some other link.
    let task = |group: GroupId| {
        let second = draft.links_of(draft.working[group.index()]).next()?;
        Some((group, Scenario::Double(LinkId::new((second.index() + 7) % instance.links.len()), second)))
    };
    let tasks: Vec<(GroupId, Scenario)> = GroupId::all(problem.groups.len()).filter_map(task).collect();
    for (name, may_light) in [("search/both layers", true), ("search/logical layer", false)] {
        criterion.bench_function(name, |bencher| {
            bencher.iter(|| {
                tasks.iter().for_each(|&(group, scenario)| {
                    _ = black_box(router.search(&draft, group, scenario, &[], may_light))
                })
            });
        });
    }
    criterion.bench_function("reuse", |bencher| {
        bencher.iter(|| {
            tasks.iter().for_each(|&(group, scenario)| _ = black_box(router.reuse(&draft, group, scenario)));
            router.ledger.reset();
        });
    });
    let routes: Vec<Vec<Block>> =
        draft.pool.routes.iter().map(|route| blocks(route.lightpaths.iter().copied()).collect()).collect();
    criterion.bench_function("ledger", |bencher| {
        bencher.iter(|| {
            for scenario in routes.chunks(16) {
                scenario.iter().for_each(|route| _ = black_box(router.ledger.try_take(route, 10_000)));
                router.ledger.reset();
            }
        });
    });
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
