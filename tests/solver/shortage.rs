use std::cell::RefCell;
use std::process::Command;

use stg2_lab::internals::{WavelengthsNeeded, instance_json};
use stg2_lab::*;

use crate::support::{attempt, network};

/// A line of three nodes: 7 full wavelengths cross e1, and 5 of them also e0.
fn line(wavelengths: u32) -> Instance {
    let demands = [[(0, 2, 100); 5].as_slice(), &[(1, 2, 100); 2]].concat();
    network(wavelengths, 600, &[(0, 1, 10), (1, 2, 10)], &demands)
}

fn run(instance: &Instance) -> Result<Solution, SolveError> {
    attempt(instance, &Registry::default(), "ch")
}

fn ran_out() -> Result<Solution, SolveError> {
    Err(SolveError::OutOfWavelengths(String::new()))
}

#[test]
fn solve_gives_the_error_and_then_the_number_and_the_links_neediest_first() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("line.json");
    instance_json::write(&line(2), &mut std::fs::File::create(&path).unwrap()).unwrap();
    // With its budget, each run that succeeds would take an hour.
    let flags = ["--json", "--improve", "3600"];
    let output = Command::new(env!("CARGO_BIN_EXE_stg2-lab")).arg("solve").arg(path).args(flags).output();
    let output = output.unwrap();
    let told = String::from_utf8(output.stderr).unwrap();
    assert_eq!((output.status.code(), output.stdout.len()), (Some(1), 0), "{told}");
    let advice = "With --wavelengths 7 the same run gives a verified plan; with 6 it fails.
In that plan, these links need more than the present 2:
  e1 (n1 to n2): 7 lightpaths, 5 too many
  e0 (n0 to n1): 5 lightpaths, 3 too many
";
    assert!(told.starts_with("error: the wavelengths ran out") && told.ends_with(advice), "{told}");
}

#[test]
fn both_numbers_were_really_run_even_where_more_wavelengths_fail_again() {
    let tried = RefCell::new(Vec::new());
    let advice = WavelengthsNeeded::find(&line(2), |instance| {
        tried.borrow_mut().push(instance.wavelengths);
        if [8, 9, 13].contains(&instance.wavelengths) { ran_out() } else { run(instance) }
    });
    assert_eq!(tried.into_inner(), [3, 5, 9, 17, 13, 15, 14]);
    assert!(advice.to_string().contains("14 the same run gives a verified plan; with 13 it"), "{advice}");
}

#[test]
fn where_no_link_is_overfull_those_with_added_wavelengths_are_named() {
    let advice = WavelengthsNeeded::find(&line(7), |instance| {
        let mut solution = run(instance)?;
        let mut lightpaths = solution.plan.lightpaths.iter_mut();
        lightpaths.find(|lightpath| lightpath.links == [LinkId(1)]).unwrap().wavelength = 7;
        Ok(solution)
    });
    let end = "these use the added ones:\n  e1 (n1 to n2): 7 lightpaths, 1 on added wavelengths";
    assert!(advice.to_string().ends_with(end), "{advice}");
}

#[test]
fn the_search_ends_at_the_limit_at_an_interruption_and_at_an_invalid_plan() {
    let advice = |run: &dyn Fn(&Instance) -> _| WavelengthsNeeded::find(&line(2), run).to_string();
    assert!(advice(&|_| ran_out()).contains("still fails with --wavelengths 1024, the most"));
    let told = advice(&|instance| match instance.wavelengths {
        7 => Err(SolveError::Interrupted),
        _ => run(instance),
    });
    assert!(told.contains("interrupted. With --wavelengths 9") && told.contains("with 5 it fails"), "{told}");
    let told = advice(&|instance| {
        let mut solution = run(instance)?;
        solution.plan.lightpaths.iter_mut().for_each(|lightpath| lightpath.wavelength = 0);
        Ok(solution)
    });
    assert!(told.contains("with 9 wavelengths is invalid") && !told.contains("verified plan"), "{told}");
}
