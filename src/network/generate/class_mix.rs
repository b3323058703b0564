//! The protection classes of generated demands, and how often each is drawn.

use std::fmt;
use std::str::FromStr;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::text::printable;

/// The events that demands must survive (0, 1 or 2), with weights, as `0:1,1:1,2:2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(with = "String")]
pub struct ClassMix([u32; 3]);

impl ClassMix {
    pub(super) fn draw(self, random: &mut ChaCha8Rng) -> u8 {
        let [none, one, two] = self.0.map(u64::from);
        let ticket = random.random_range(0..none + one + two);
        u8::from(ticket >= none) + u8::from(ticket >= none + one)
    }
}

impl FromStr for ClassMix {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let add = |mut weights: [u32; 3], part: &str| {
            let (class, weight) = part.split_once(':').unwrap_or((part, "1"));
            let slot = weights.get_mut(class.trim().parse::<usize>().ok()?).filter(|slot| **slot == 0)?;
            *slot = weight.trim().parse().ok()?;
            Some(weights)
        };
        text.split(',').try_fold([0; 3], add).filter(|&weights| weights != [0; 3]).map(Self).ok_or_else(|| {
            format!(
                "`{}` is no mix of protection classes; write the classes 0, 1 and 2 with whole weights, as `0:1,1:1,2:2`",
                printable(text)
            )
        })
    }
}

impl fmt::Display for ClassMix {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let drawn = self.0.iter().enumerate().filter(|(_, weight)| **weight > 0);
        out.write_str(&drawn.map(|(class, weight)| format!("{class}:{weight}")).collect::<Vec<_>>().join(","))
    }
}

impl TryFrom<String> for ClassMix {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        text.parse()
    }
}

impl From<ClassMix> for String {
    fn from(mix: ClassMix) -> Self {
        mix.to_string()
    }
}
