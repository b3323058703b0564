//! The names of the columns for risks, taken channels, protection classes and limits on routes.

use super::{Header, LENGTHS, Role};
use crate::formats::units::Measure;

const RISKS: &str = "duct ducts conduit conduits trench trenches srlg srlgs srg srgs risk risks";
const NAMES: &str = "id ids name names no number ref code list";
const CHANNELS: &str = "channel channels ch wavelength wavelengths lambda lambdas waves slots";
const LIMITS: &str = "max maximum longest limit allowed";
const WORKING: &str = "working primary nominal";
/// Each with its length in milliseconds.
const TIMES: [(&str, f64); 3] = [
    ("ms msec millisecond milliseconds", 1.0),
    ("us usec \u{b5}s \u{3bc}s \u{b5}sec \u{3bc}sec microsecond microseconds", 1e-3),
    ("s sec second seconds", 1e3),
];

impl Header {
    /// Whether the name is usual, likely or possible for the role.
    pub(super) fn fit_of_detail(&self, role: Role) -> (bool, bool, bool) {
        let named = |words: &str, beside: &[&str]| {
            self.mentions(words) && self.consists_of(&[&[words], beside].concat())
        };
        // Several columns may be numbered, as `Duct 1` and `Duct 2`.
        let numbered = |words: &str, beside: &str| named(words, &[beside, NAMES, "s 1 2 3 4 5 6 7 8 9"]);
        let members = "member members affected failed failing";
        match role {
            Role::Risk => (numbered(RISKS, "shared link group groups attribute"), false, false),
            Role::Taken => (
                named("taken", &[CHANNELS, NAMES]),
                named("used use occupied lit busy reserved blocked unavailable", &[CHANNELS, "ids list"])
                    && self.mentions(CHANNELS),
                false,
            ),
            Role::Survive => (
                named(
                    "survive survives survivability protection protected resilience resiliency",
                    &["class level type scheme failures events to is required"],
                ),
                false,
                named("class", &["service of"]),
            ),
            Role::MaxLength => (self.is_limit_on_length() && !self.is_about_working_routes(), false, false),
            Role::MaxWorkingLength => {
                (self.is_limit_on_length() && self.is_about_working_routes(), false, false)
            }
            Role::Latency => {
                let beside = "budget bound requirement sla one way round trip route path";
                let [milli, micro, whole] = TIMES.map(|(words, _)| words);
                (named("latency delay rtt", &[LIMITS, WORKING, beside, milli, micro, whole]), false, false)
            }
            Role::Link => (
                numbered("link links edge edges fibre fibres fiber fibers span spans cable cables", members),
                false,
                false,
            ),
            Role::Site => (numbered("node nodes site sites pop pops", members), false, false),
            Role::Member => (numbered("member members element elements", ""), false, false),
            Role::Alone => (named("alone", &["fails only is"]), false, false),
            _ => (false, false, false),
        }
    }

    /// As `max_km` and `Longest working route (miles)`.
    pub(super) fn is_limit_on_length(&self) -> bool {
        let is_length = |word: &String| Measure::Length.unit(word).is_some() || super::among(word, LENGTHS);
        let is_known =
            |word: &String| [LIMITS, WORKING, "route path"].iter().any(|words| super::among(word, words));
        self.mentions(LIMITS)
            && (self.words.iter().any(is_length) || self.mentions("route path"))
            && self.words.iter().all(|word| is_length(word) || is_known(word))
    }

    pub fn is_about_working_routes(&self) -> bool {
        self.mentions(WORKING)
    }

    pub fn is_round_trip(&self) -> bool {
        self.mentions("rtt round")
    }

    /// The unit of time that the name states.
    pub fn milliseconds(&self) -> Option<f64> {
        TIMES.iter().find(|(words, _)| self.mentions(words)).map(|&(_, length)| length)
    }
}
