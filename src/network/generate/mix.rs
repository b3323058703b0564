//! The sizes of generated demands, and how often each is drawn.

use std::fmt;
use std::str::FromStr;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::network::Mbps;
use crate::text::printable;

const NAMED: [(&str, &[(Mbps, u32)]); 2] = [
    ("uniform", &[(Mbps(10_000), 1)]),
    (
        "mixed",
        &[(Mbps(1_250), 2), (Mbps(2_500), 2), (Mbps(10_000), 8), (Mbps(40_000), 2), (Mbps(100_000), 1)],
    ),
];

/// Demand sizes: `uniform`, `mixed`, or sizes in Gbps with weights, as `10:3,40:1`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(with = "String")]
pub struct Mix(Vec<(Mbps, u32)>);

impl Mix {
    pub(super) fn draw(&self, random: &mut ChaCha8Rng) -> Mbps {
        let total: u64 = self.0.iter().map(|&(_, weight)| u64::from(weight)).sum();
        let mut left = random.random_range(0..total);
        for &(size, weight) in &self.0 {
            match left.checked_sub(u64::from(weight)) {
                Some(rest) => left = rest,
                None => return size,
            }
        }
        self.largest()
    }

    pub(super) fn largest(&self) -> Mbps {
        self.0.iter().map(|&(size, _)| size).max().unwrap_or_default()
    }

    pub(super) fn has_one_size(&self) -> bool {
        self.0.len() == 1
    }
}

impl Default for Mix {
    fn default() -> Self {
        Self(NAMED[0].1.to_vec())
    }
}

impl FromStr for Mix {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        if let Some((_, sizes)) = NAMED.iter().find(|(name, _)| text.eq_ignore_ascii_case(name)) {
            return Ok(Self(sizes.to_vec()));
        }
        let share = |part: &str| {
            let (size, weight) = part.split_once(':').unwrap_or((part, "1"));
            let size = Mbps::from_gbps(size.trim().trim_end_matches(['G', 'g']).parse().ok()?)?;
            let weight: u32 = weight.trim().parse().ok()?;
            (size > Mbps(0) && weight > 0).then_some((size, weight))
        };
        text.split(',').map(share).collect::<Option<_>>().map(Self).ok_or_else(|| {
            format!(
                "`{}` is no demand mix; write `uniform`, `mixed`, or sizes in Gbps with whole weights, as `10:3,40:1`",
                printable(text)
            )
        })
    }
}

impl fmt::Display for Mix {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some((name, _)) = NAMED.iter().find(|(_, sizes)| *sizes == self.0) {
            return out.write_str(name);
        }
        let shares: Vec<_> =
            self.0.iter().map(|(size, weight)| format!("{}:{weight}", size.gbps())).collect();
        out.write_str(&shares.join(","))
    }
}

impl TryFrom<String> for Mix {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<Mix> for String {
    fn from(mix: Mix) -> Self {
        mix.to_string()
    }
}
