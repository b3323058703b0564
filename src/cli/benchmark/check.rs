//! `stg2-lab benchmark check`.

use std::cmp::Ordering;
use std::path::PathBuf;

use serde_json::json;

use crate::benchmark::{self, BestKnown};
use crate::cli::Failure;
use crate::cli::verify::Answer;

/// Verify a listing that claims a record, and set it against the best known plan
#[derive(clap::Args)]
#[command(
    after_help = "Exits with 0 for a valid plan that equals or beats the best known, 1 for one that is invalid or \
worse, and 2 where a file cannot be read.

Example:
  stg2-lab benchmark check dense-100 my-plan.txt"
)]
pub struct Arguments {
    /// The instance
    name: String,
    /// The plan as a listing, which may be packed with zstd; - reads standard input
    listing: PathBuf,
    /// Print one JSON object: that of `verify`, and for a valid plan `best_known`, `best_bound` and `is_record`
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Result<(), Failure> {
    let (definition, answer) = (benchmark::named(&arguments.name)?, Answer { json: arguments.json });
    let plan = answer.read_listing(&arguments.listing, || Ok(definition.instance()?))?;
    let (verdict, mut object) = answer.verified(&plan)?;
    let (lightpaths, best) = (verdict.lightpaths as u64, definition.best_known());
    let (is_as_good, standing) =
        best.map_or((true, "no plan was known".into()), |it| standing(lightpaths, it));
    object["best_known"] = json!(best.map(|best| best.lightpaths));
    object["best_bound"] = json!(best.map(|best| best.lower_bound));
    object["is_record"] = json!(is_as_good && best.is_none_or(|best| lightpaths < best.lightpaths));
    answer.give(format_args!("{verdict}\n{standing}"), object)?;
    if is_as_good { Ok(()) } else { Err(Failure::negative("")) }
}

/// Whether a valid plan is at least as good as the best known, and a sentence on that.
fn standing(lightpaths: u64, best: BestKnown) -> (bool, String) {
    let BestKnown { lightpaths: known, lower_bound } = best;
    let rest = if lightpaths == lower_bound {
        "no plan has fewer".into()
    } else {
        format!("the best bound is {lower_bound}")
    };
    match lightpaths.cmp(&known) {
        _ if lightpaths < lower_bound => (
            false,
            format!(
                "the best bound is {lower_bound}, so the bound or the verifier is wrong; please report this"
            ),
        ),
        Ordering::Less => (true, format!("a new record: the best known plan has {known}; {rest}")),
        Ordering::Equal => (true, format!("it equals the best known plan; {rest}")),
        Ordering::Greater => {
            let percent = 100.0 * best.excess(lightpaths as f64);
            (false, format!("no record: it is {percent:.1} % above the best known plan, which has {known}"))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plan_is_a_record_only_between_the_bound_and_the_best_known() {
        let at = |lightpaths| standing(lightpaths, BestKnown { lightpaths: 40, lower_bound: 38 });
        assert_eq!([37, 38, 39, 40, 41].map(|lightpaths| at(lightpaths).0), [false, true, true, true, false]);
        assert_eq!(at(38).1, "a new record: the best known plan has 40; no plan has fewer");
        assert_eq!(at(41).1, "no record: it is 2.5 % above the best known plan, which has 40");
    }
}
