//! The benchmark: named instances with their best known plans and bounds. `experiments/benchmark/` is compiled in.

mod best_known;
pub mod topohub;

use std::sync::LazyLock;

use serde::Deserialize;

pub use best_known::BestKnown;

use crate::formats::{self, ImportOptions, instance_json};
use crate::network::Instance;
use crate::network::generate::{Conditions, Recipe, generate};
use crate::text::{printable, suggestion};

/// The part that holds every instance.
pub const ALL: &str = "all";

static DEFINITIONS: LazyLock<Vec<Definition>> = LazyLock::new(|| {
    #[derive(Deserialize)]
    struct File {
        instance: Vec<Definition>,
    }
    let text = include_str!("../../experiments/benchmark/instances.toml");
    toml::from_str::<File>(text).expect("a test reads this file").instance
});

#[derive(Debug, thiserror::Error)]
pub enum BenchmarkError {
    #[error("the benchmark has no {kind} `{}`; {hint}", printable(.wrong))]
    Unknown { kind: &'static str, wrong: String, hint: String },
    #[error("{0} is a real topology, which is not shipped; `stg2-lab benchmark fetch` gets them all")]
    NotFetched(String),
    #[error("cannot make {name}: {cause}")]
    Unmade { name: String, cause: String },
    #[error("cannot fetch the topologies: {0}")]
    Fetch(String),
}

/// How one instance is made.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Definition {
    pub name: String,
    /// The parts that it belongs to. The first is its family.
    pub tags: Vec<String>,
    /// The BLAKE3 hash of its instance file.
    pub checksum: String,
    /// A file of TopoHub, read with `import` and given so many random `ducts`. Without one, `generate` makes the instance.
    topology: Option<String>,
    #[serde(default)]
    import: ImportOptions,
    #[serde(default)]
    ducts: usize,
    #[serde(default)]
    generate: Recipe,
}

pub fn definitions() -> &'static [Definition] {
    &DEFINITIONS
}

pub fn named(name: &str) -> Result<&'static Definition, BenchmarkError> {
    definitions().iter().find(|definition| definition.name == name).ok_or_else(|| {
        let hint = suggestion(name, definitions().iter().map(|definition| definition.name.as_str()));
        BenchmarkError::Unknown { kind: "instance", wrong: name.into(), hint }
    })
}

/// The instances that are in any of `parts`, in the benchmark's order. A part is a tag, a name or a pattern, or several of
/// those joined by `+`, all of which must hold.
pub fn select(parts: &[String]) -> Result<Vec<&'static Definition>, BenchmarkError> {
    for part in parts {
        if definitions().iter().any(|definition| definition.is_in(part)) {
            continue;
        }
        let is_unknown = |word: &&str| !definitions().iter().any(|definition| definition.is_in(word));
        let mut known: Vec<&str> = definitions()
            .iter()
            .flat_map(|it| it.tags.iter().chain([&it.name]))
            .map(String::as_str)
            .collect();
        known.sort_unstable();
        known.dedup();
        let (wrong, hint) = match part.split('+').find(is_unknown) {
            Some(word) => (word, suggestion(word, [ALL].into_iter().chain(known))),
            None => (part.as_str(), "no instance is in all of these".into()),
        };
        return Err(BenchmarkError::Unknown { kind: "part", wrong: wrong.into(), hint });
    }
    Ok(definitions().iter().filter(|definition| parts.iter().any(|part| definition.is_in(part))).collect())
}

impl Definition {
    fn is_in(&self, part: &str) -> bool {
        part.split('+').all(|word| {
            word == ALL
                || self.tags.iter().any(|tag| tag == word)
                || glob::Pattern::new(word).is_ok_and(|pattern| pattern.matches(&self.name))
        })
    }

    /// Whether it is generated, or its topology has been fetched.
    pub fn is_at_hand(&self) -> bool {
        self.topology.as_ref().is_none_or(|topology| topohub::path(topology).is_ok_and(|path| path.exists()))
    }

    pub fn best_known(&self) -> Option<BestKnown> {
        best_known::of(&self.name)
    }

    /// The instance, if it has its checksum.
    pub fn instance(&self) -> Result<Instance, BenchmarkError> {
        if !self.is_at_hand() {
            return Err(BenchmarkError::NotFetched(self.name.clone()));
        }
        let remedy = if self.topology.is_some() { "; run `stg2-lab benchmark fetch` again" } else { "" };
        let unmade =
            |cause: String| BenchmarkError::Unmade { name: self.name.clone(), cause: cause + remedy };
        let instance =
            Instance { name: self.name.clone(), ..self.make().map_err(|it| unmade(it.to_string()))? };
        let mut hasher = blake3::Hasher::new();
        instance_json::write(&instance, &mut hasher).map_err(|error| unmade(error.to_string()))?;
        match hasher.finalize().to_hex() {
            found if found.as_str() == self.checksum => Ok(instance),
            found => Err(unmade(format!("its checksum is {found}, and not {}", self.checksum))),
        }
    }

    fn make(&self) -> Result<Instance, Box<dyn std::error::Error>> {
        let Some(topology) = &self.topology else { return Ok(generate(&self.generate)?) };
        let mut instance = formats::load(&topohub::path(topology)?, &self.import)?.instance;
        Conditions { ducts: self.ducts, ..Conditions::default() }.apply(&mut instance, 1)?;
        Ok(instance)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(parts: &[&str]) -> Result<Vec<&'static str>, String> {
        let chosen = select(&Vec::from_iter(parts.iter().map(ToString::to_string)));
        Ok(chosen.map_err(|error| error.to_string())?.iter().map(|it| it.name.as_str()).collect())
    }

    #[test]
    fn every_generated_instance_still_has_its_checksum() {
        let generated: Vec<_> = definitions().iter().filter(|it| it.topology.is_none()).collect();
        assert!(generated.len() >= 22 && definitions().len() - generated.len() >= 8);
        for definition in generated {
            assert_eq!(definition.instance().unwrap().name, definition.name);
        }
    }

    #[test]
    fn the_tags_say_what_the_generated_instances_are() {
        for definition in definitions().iter().filter(|it| it.topology.is_none()) {
            let (instance, has) = (definition.instance().unwrap(), |tag| definition.is_in(tag));
            let (nodes, demands) = (instance.nodes.len(), &instance.demands);
            let size = ["small", "medium", "large"][usize::from(nodes > 50) + usize::from(nodes >= 1000)];
            assert!(has(size), "{}", definition.name);
            assert_eq!(has("risks"), !instance.risks.is_empty(), "{}", definition.name);
            let is_mixed = demands.iter().any(|demand| demand.volume != demands[0].volume);
            assert_eq!([has("mixed"), has("equal")], [is_mixed, !is_mixed], "{}", definition.name);
        }
    }

    #[test]
    fn parts_add_up_and_a_plus_narrows_one() {
        assert_eq!(names(&["polska", "dense-12*"]).unwrap(), ["dense-12", "dense-12-mixed", "polska"]);
        assert_eq!(names(&["large+risks"]).unwrap(), ["paper-1000-risks"]);
        assert_eq!(names(&[ALL, "small"]).unwrap().len(), definitions().len());
        assert!(names(&["real+smal"]).unwrap_err().ends_with("no part `smal`; did you mean `small`?"));
        assert!(names(&["small+large"]).unwrap_err().ends_with("no instance is in all of these"));
    }
}
