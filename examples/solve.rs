use stg2_lab::{GroupId, LinkId, Recipe, Registry, Scenario, Silent, generate, solve, verify};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let instance = generate(&Recipe::default())?;
    let registry = Registry::default();
    let mut settings = registry.variant("ch-fast")?;
    registry.set(&mut settings, "threads", 2)?;

    let plan = solve(&instance, &settings, &registry, &Silent)?.plan;
    println!("{}", verify(&plan)?);

    let route = plan.route_of(GroupId(0), Scenario::Double(LinkId(3), LinkId(7)));
    println!("When links 3 and 7 fail, group 0 takes links {:?}", plan.links_of(route).collect::<Vec<_>>());
    Ok(())
}
