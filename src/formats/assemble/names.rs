//! A name of its own for every link and demand, so that a user can ask for it.

use foldhash::{HashMap, HashMapExt, HashSet, HashSetExt};

use crate::formats::draft::Connection;
use crate::formats::error::quoted;
use crate::formats::limits;
use crate::text::count;

/// Hands out names that are not yet taken.
#[derive(Default)]
pub(super) struct Names {
    taken: HashSet<String>,
    /// The last number put after each name, so that many repeats of one name stay quick.
    numbers: HashMap<String, usize>,
}

impl Names {
    pub fn besides<'a>(taken: impl IntoIterator<Item = &'a String>) -> Self {
        Self { taken: taken.into_iter().cloned().collect(), numbers: HashMap::new() }
    }

    /// `wish` if it is free, else the first free one of `wish#2`, `wish#3` and so on.
    pub fn claim(&mut self, wish: String) -> String {
        let mut name = wish.clone();
        while !self.taken.insert(name.clone()) {
            let number = self.numbers.entry(wish.clone()).or_insert(1);
            *number += 1;
            name = format!("{}#{number}", stem(&wish));
        }
        name
    }
}

/// As much of a name as leaves room for two numbers within the limit on names.
pub(super) fn stem(name: &str) -> &str {
    &name[..name.floor_char_boundary(limits::NAME_BYTES - 20)]
}

/// Whether every entry has a name that no other has.
pub(super) fn are_ids(list: &[Connection]) -> bool {
    let mut seen = HashSet::new();
    list.iter().all(|entry| entry.name.as_ref().is_some_and(|name| seen.insert(name)))
}

/// Takes the names out of `list`. An entry without one gets `prefix` and its position; a repeated one gets a number.
pub(super) fn distinct(
    list: &mut [Connection],
    prefix: char,
    noun: &str,
    notes: &mut Vec<String>,
) -> Vec<String> {
    let mut seen = HashSet::with_capacity(list.len());
    let keeps: Vec<bool> =
        list.iter().map(|entry| entry.name.as_ref().is_some_and(|name| seen.insert(name))).collect();
    let mut names = (!seen.is_empty() && keeps.contains(&false)).then(|| Names::besides(seen));
    let mut renamed = Vec::new();
    let name = |(index, (entry, keeps)): (usize, (&mut Connection, bool))| {
        let repeated = entry.name.is_some() && !keeps;
        let wish = entry.name.take().unwrap_or_else(|| format!("{prefix}{index}"));
        if repeated {
            renamed.push(index);
        }
        match &mut names {
            Some(names) if !keeps => names.claim(wish),
            _ => wish,
        }
    };
    let result: Vec<String> = list.iter_mut().zip(keeps).enumerate().map(name).collect();
    if let Some(&first) = renamed.first() {
        notes.push(format!(
            "{} with a repeated id renamed, as {}",
            count(renamed.len(), noun),
            quoted(&result[first])
        ));
    }
    result
}
