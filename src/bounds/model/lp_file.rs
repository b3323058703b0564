//! The constraints and variable kinds of a file in CPLEX's LP format.

use std::collections::BTreeSet;
use std::io::{self, Write};

/// A coefficient and the name of a variable.
pub(super) type Term = (i64, String);

/// Readers limit the length of a line.
const TERMS_ON_A_LINE: usize = 6;

/// A file being written. Variables are continuous and not negative unless declared otherwise.
pub(super) struct LpFile<'a> {
    out: &'a mut dyn Write,
    rows: usize,
    binaries: BTreeSet<String>,
    integers: BTreeSet<String>,
}

/// The variables, each with the same coefficient.
pub(super) fn times(coefficient: i64, names: impl IntoIterator<Item = String>) -> impl Iterator<Item = Term> {
    names.into_iter().map(move |name| (coefficient, name))
}

impl<'a> LpFile<'a> {
    /// Starts a model that minimises the variable `objective`.
    pub fn begin(out: &'a mut dyn Write, objective: &str) -> io::Result<Self> {
        writeln!(out, "Minimize\n objective: {objective}\nSubject To")?;
        Ok(Self { out, rows: 0, binaries: BTreeSet::new(), integers: BTreeSet::new() })
    }

    /// Writes a constraint, where `limit` reads like `<= 1`. One without terms is left out.
    pub fn require(
        &mut self,
        kind: &str,
        terms: impl IntoIterator<Item = Term>,
        limit: &str,
    ) -> io::Result<()> {
        let mut terms = terms.into_iter().enumerate().peekable();
        if terms.peek().is_none() {
            return Ok(());
        }
        write!(self.out, " {kind}_{}:", self.rows)?;
        self.rows += 1;
        for (position, (coefficient, name)) in terms {
            let wrap = if position > 0 && position % TERMS_ON_A_LINE == 0 { "\n  " } else { "" };
            let sign = if coefficient < 0 { '-' } else { '+' };
            match coefficient.abs() {
                1 => write!(self.out, "{wrap} {sign} {name}")?,
                size => write!(self.out, "{wrap} {sign} {size} {name}")?,
            }
        }
        writeln!(self.out, " {limit}")
    }

    pub fn declare_binary(&mut self, name: String) {
        self.binaries.insert(name);
    }

    pub fn declare_integer(&mut self, name: String) {
        self.integers.insert(name);
    }

    pub fn end(self) -> io::Result<()> {
        for (section, names) in [("Binaries", self.binaries), ("Generals", self.integers)] {
            if !names.is_empty() {
                writeln!(self.out, "{section}")?;
                names.iter().try_for_each(|name| writeln!(self.out, " {name}"))?;
            }
        }
        writeln!(self.out, "End")
    }
}
