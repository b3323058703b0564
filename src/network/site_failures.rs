//! Letting every site fail.

use std::collections::HashSet;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Instance, NodeId, Risk};

/// How much of a node's name goes into that of its risk, which must stay within the limit on names.
const NAME_BYTES: usize = 400;

/// Whether every site can fail, with all its links.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "kebab-case", try_from = "Written")]
#[schemars(with = "Written")]
#[non_exhaustive]
pub enum SiteFailures {
    /// Only the links, and the risks that are listed, fail
    #[default]
    #[value(alias = "false")]
    No,
    /// Each site fails, but only while nothing else does
    #[value(alias = "true")]
    Alone,
    /// A site may also be one of two failures
    Paired,
}

/// Whether every site can fail: true or "alone" while nothing else does, "paired" also as one of two failures.
#[derive(Deserialize, JsonSchema)]
#[serde(untagged, expecting = "`fail_sites` is true, false or \"paired\"")]
enum Written {
    Switch(bool),
    Word(#[schemars(extend("enum" = ["no", "alone", "paired"]))] String),
}

impl TryFrom<Written> for SiteFailures {
    type Error = &'static str;

    fn try_from(written: Written) -> Result<Self, Self::Error> {
        match written {
            Written::Switch(fails) => Ok(if fails { Self::Alone } else { Self::No }),
            Written::Word(word) => {
                clap::ValueEnum::from_str(&word, false).or(Err("`fail_sites` is true, false or \"paired\""))
            }
        }
    }
}

impl SiteFailures {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::No => "no",
            Self::Alone => "alone",
            Self::Paired => "paired",
        }
    }

    /// Gives a risk to each site that has none to itself, and tells how many had one.
    pub(crate) fn add_to(self, instance: &mut Instance) -> usize {
        if self == Self::No {
            return 0;
        }
        let site_of = |risk: &Risk| match risk.nodes[..] {
            [site] if risk.links.iter().all(|link| instance.links[link.index()].ends.contains(&site)) => {
                Some(site)
            }
            _ => None,
        };
        let failing: HashSet<NodeId> = instance.risks.iter().filter_map(site_of).collect();
        let risk = |site: NodeId| {
            let name = &instance.nodes[site.index()].name;
            let name = format!("site {}", &name[..name.floor_char_boundary(NAME_BYTES)]);
            Risk { alone: self == Self::Alone, ..Risk::new(name, Vec::new(), vec![site]) }
        };
        let risks =
            NodeId::all(instance.nodes.len()).filter(|site| !failing.contains(site)).map(risk).collect();
        instance.add_risks(risks);
        failing.len()
    }
}
