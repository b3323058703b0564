//! The plan file of a command that sums a plan up, with the check that comes first.

use std::path::{Path, PathBuf};

use super::Failure;
use super::outcome::tell;
use super::output::Output;
use crate::bounds::node_bound;
use crate::plan::Plan;
use crate::plan::file::PlanFile;
use crate::views::Shown;

#[derive(clap::Args)]
pub struct PlanSource {
    /// A plan file
    pub plan: PathBuf,
    /// Do not verify the plan first; the result is marked as unverified
    #[arg(long)]
    no_verify: bool,
}

impl PlanSource {
    pub fn open(&self) -> Result<PlanFile, Failure> {
        PlanFile::open(&self.plan).map_err(Failure::usage)
    }

    /// Opens an output, unless it would take the place of the plan.
    pub fn output<'a>(&self, path: Option<&'a Path>) -> Result<Output<'a>, Failure> {
        Output::open(path, &[&self.plan])
    }

    /// Verifies the plan, or else warns that it is unverified.
    pub fn check<'a>(&self, plan: &'a Plan) -> Result<Shown<'a>, Failure> {
        if self.no_verify {
            tell("warning: the plan is unverified");
        }
        Shown::new(plan, node_bound(&plan.instance), self.no_verify).map_err(|violations| {
            let path = self.plan.display();
            Failure::negative(format_args!(
                "{path} is {violations}\nPass --no-verify to look at it all the same"
            ))
        })
    }
}
