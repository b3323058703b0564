//! The other settings with which a construction starts again when the wavelengths run out.

use crate::engine::{Problem, Result};
use crate::settings::{FAST, Settings, steeper_beta};

/// In the order in which to try them, each with the note that the user gets if it gives the plan.
pub fn attempts(problem: &Problem<'_>) -> Result<Vec<(Settings, String)>> {
    let (mut settings, mut attempts) = (problem.settings.clone(), Vec::new());
    if settings.text("construction") == "negotiated" {
        problem.registry.set(&mut settings, "construction", "paper")?;
        let note = "negotiation ran out of wavelengths, so the paper's heuristic built the plan";
        attempts.push((settings.clone(), note.into()));
    }
    if !settings.switch("fallback") {
        return Ok(attempts);
    }
    let note =
        |how: &str| format!("the wavelengths ran out, so fallback=true built the plan again with {how}");
    let (mut steeper, beta) = (settings.clone(), steeper_beta(&settings));
    problem.registry.set(&mut steeper, "beta", beta)?;
    attempts.extend((steeper != settings).then(|| (steeper, note(&format!("beta={beta}")))));
    let mut paper = settings.clone();
    for &(key, _) in FAST.iter().filter(|&&(key, _)| key != "fallback") {
        paper.insert(key, problem.registry.parameter(key)?.default);
    }
    let differs = problem.registry.resolve(&paper)? != settings;
    attempts.extend(differs.then(|| (paper, note("the paper's choices"))));
    Ok(attempts)
}
