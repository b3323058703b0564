//! A plan with what is known of its validity, so that no export or map gives a count without saying which.

use super::Summary;
use crate::plan::Plan;
use crate::verify::{Verdict, Violations, verify};

/// A plan that has passed the verifier, or that the user asked not to check.
pub struct Shown<'a> {
    pub(super) plan: &'a Plan,
    pub(super) verified: bool,
    lower_bound: u64,
}

impl<'a> Shown<'a> {
    /// Verifies `plan`, unless `skip_check` is set.
    pub fn new(plan: &'a Plan, lower_bound: u64, skip_check: bool) -> Result<Self, Violations> {
        if !skip_check {
            verify(plan)?;
        }
        Ok(Self { plan, verified: !skip_check, lower_bound })
    }

    /// For a plan on which the verifier has given its verdict already.
    pub fn verified(plan: &'a Plan, lower_bound: u64, _: &Verdict) -> Self {
        Self { plan, verified: true, lower_bound }
    }

    pub fn summary(&self) -> Summary {
        Summary::new(self.plan, self.lower_bound)
    }
}
