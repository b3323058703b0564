use stg2_lab::strategies::{Dominance, LabelView, Scope, Search, Strategy, Strike};
use stg2_lab::{Recipe, Registry, Silent, generate, solve, verify};

/// On the physical layer too, only the cheapest label at a node survives, however long its lightpath is.
struct CheapestOnly;

impl Dominance for CheapestOnly {
    fn begin(&mut self, _search: &Search<'_>) -> Scope {
        Scope::new(false, true)
    }

    fn compare(&mut self, _search: &Search<'_>, strong: LabelView<'_>, weak: LabelView<'_>) -> Strike {
        if strong.cost() <= weak.cost() { Strike::All } else { Strike::Nothing }
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut registry = Registry::default();
    registry.add(Strategy::dominance("cheapest-only", "One label a node", |_| CheapestOnly))?;
    let instance = generate(&Recipe::default())?;
    for rules in ["rule-1,rule-3,rule-2", "rule-1,cheapest-only"] {
        let mut settings = registry.variant("ch")?;
        registry.set(&mut settings, "dominance", rules)?;
        let solution = solve(&instance, &settings, &registry, &Silent)?;
        verify(&solution.plan)?;
        println!(
            "{rules}: {} lightpaths, {} labels",
            solution.plan.lightpaths.len(),
            solution.statistics.labels
        );
    }
    Ok(())
}
