//! What a column or an attribute holds, going by its name.

mod details;

use super::limits;
use super::prose::multiple_in_header;
use super::units::{Measure, Unit, with_rates_as_words};

/// What a column can hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Source,
    Target,
    Length,
    Volume,
    Count,
    Unit,
    Id,
    Status,
    Direction,
    Scenario,
    Node,
    Longitude,
    Latitude,
    X,
    Y,
    Risk,
    Taken,
    Survive,
    MaxLength,
    MaxWorkingLength,
    Latency,
    /// This and the rest are in a table of risks.
    Link,
    Site,
    Member,
    Alone,
}

pub(super) const ROLES: [(&str, Role); 25] = [
    ("source", Role::Source),
    ("target", Role::Target),
    ("length", Role::Length),
    ("volume", Role::Volume),
    ("count", Role::Count),
    ("unit", Role::Unit),
    ("id", Role::Id),
    ("status", Role::Status),
    ("direction", Role::Direction),
    ("scenario", Role::Scenario),
    ("node", Role::Node),
    ("lon", Role::Longitude),
    ("lat", Role::Latitude),
    ("x", Role::X),
    ("y", Role::Y),
    ("risk", Role::Risk),
    ("taken", Role::Taken),
    ("survive", Role::Survive),
    ("max_km", Role::MaxLength),
    ("max_working_km", Role::MaxWorkingLength),
    ("latency", Role::Latency),
    ("link", Role::Link),
    ("site", Role::Site),
    ("member", Role::Member),
    ("alone", Role::Alone),
];

/// Words that may stand beside the one that names an end, as in `From site`, `A-End` and `node_1_id`.
const END_WORDS: &str =
    "node n site end endpoint point city location loc pop station terminal vertex side office knoten";
const SOURCES: &str = "source src from origin orig start a 1 u s i ingress head von quelle de origen origine";
const TARGETS: &str =
    "target tgt to destination dest dst sink b z 2 v t d j egress tail nach ziel vers destino";
const LENGTHS: &str = "length len distance dist länge laenge entfernung distanz longueur distancia lunghezza";
const VOLUMES: &str =
    "volume bandwidth bw traffic throughput rate bitrate datarate demandvalue bandbreite débit";
const CIRCUITS: &str = "circuits services demands connections requests";
const NODES: &str = "node site city location loc pop station vertex office knoten standort";

impl Role {
    pub fn name(self) -> &'static str {
        ROLES.iter().find(|(_, role)| *role == self).map_or("", |(name, _)| name)
    }

    pub fn of(measure: Measure) -> Self {
        if measure == Measure::Length { Self::Length } else { Self::Volume }
    }
}

/// How well a name fits a role; the best is the least.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Chosen,
    Usual,
    Likely,
    Possible,
}

/// The name of a column or an attribute, taken apart.
pub(super) struct Header {
    pub text: String,
    /// Of its column, counted from 1; 0 where it heads none.
    pub number: usize,
    words: Vec<String>,
}

impl Header {
    pub fn new(text: &str) -> Self {
        Self::numbered(text, 0)
    }

    pub fn numbered(text: &str, number: usize) -> Self {
        let text = limits::clipped(text);
        let mut spaced = String::new();
        let mut last = ' ';
        for character in with_rates_as_words(text).chars() {
            let capital = last.is_lowercase() && character.is_uppercase();
            if capital || last.is_ascii_digit() != character.is_ascii_digit() {
                spaced.push(' ');
            }
            spaced.extend(character.to_lowercase());
            last = character;
        }
        let words = spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !["", "in"].contains(word));
        Self {
            text: text.to_owned(),
            number,
            words: words.flat_map(part_compound).map(str::to_owned).collect(),
        }
    }

    /// The unit that the name states, as in `Length (km)` and `rate_mbps`.
    pub fn unit(&self, measure: Measure) -> Option<Unit> {
        let plain = || self.words.iter().rev().find_map(|word| measure.unit(word));
        self.line_rate(measure).or_else(|| multiple_in_header(&self.text, measure)).or_else(plain)
    }

    /// As [`Header::unit`], where a single letter could be anything: in a title, or in a column `M` or `T`.
    pub fn spelled_unit(&self, measure: Measure) -> Option<Unit> {
        let spelled =
            || self.words.iter().rev().filter(|word| word.len() > 1).find_map(|word| measure.unit(word));
        self.line_rate(measure).or_else(spelled)
    }

    /// The size of the circuits that a column counts, as in `Demand (10G)`, `100GbE` and `ODU2`.
    pub fn line_rate(&self, measure: Measure) -> Option<Unit> {
        let counts = self.mentions(CIRCUITS)
            || self.mentions("x number no count waves wavelengths lambdas ports channels");
        let size = |(at, pair): (usize, &[String])| match (&*pair[0], &*pair[1]) {
            ("odu" | "otu", "2") | ("stm", "64") | ("oc", "192") => Some(10.0),
            ("odu" | "otu", "3") | ("stm", "256") | ("oc", "768") => Some(40.0),
            ("odu" | "otu", "4") => Some(100.0),
            ("odu" | "otu", "1") | ("stm", "16") | ("oc", "48") => Some(2.5),
            ("odu", "0") => Some(1.25),
            ("5", "g") if at > 0 && self.words[at - 1] == "2" => Some(2.5),
            (size, unit) if among(size, "1 10 25 40 50 100 200 400 800") => {
                // In `Site 10 Gbps` the number is no size.
                let sized = among(unit, "g ge gb gbe gig gige")
                    || (Measure::Volume.unit(unit).is_some() && unit.starts_with('g') && (counts || at == 0));
                size.parse().ok().filter(|_| sized)
            }
            _ => None,
        };
        self.words
            .windows(2)
            .enumerate()
            .find_map(size)
            .filter(|_| measure == Measure::Volume)
            .map(Unit::circuits_of)
    }

    /// Whether it says what its units are of, as `length_unit` does.
    pub fn names_unit_of(&self, measure: Measure) -> bool {
        self.mentions(if measure == Measure::Length { LENGTHS } else { VOLUMES })
    }

    /// Whether it names a sum, as `Total Gbps` does.
    pub fn is_total(&self) -> bool {
        self.mentions("total sum aggregate aggregated overall gesamt")
    }

    /// Whether it heads free text.
    pub fn is_prose(&self) -> bool {
        self.mentions("comment comments note notes remark remarks description")
    }

    /// Whether it names an amount of data, or a rate over more than a second: `Volume (bytes)`, `GB/day`.
    pub fn is_no_rate(&self) -> bool {
        let text = self.text.to_lowercase();
        let is_per = |time| text.contains(&format!("/{time}")) || text.contains(&format!("per {time}"));
        self.mentions("byte bytes") || ["hour", "day", "week", "month", "year"].into_iter().any(is_per)
    }

    /// Whether any of its words is among `words`, which are parted by spaces.
    pub fn mentions(&self, words: &str) -> bool {
        self.words.iter().any(|word| among(word, words))
    }

    /// Whether it has words, and all of them are in some of the `lists`.
    fn consists_of(&self, lists: &[&str]) -> bool {
        !self.words.is_empty() && self.words.iter().all(|word| lists.iter().any(|list| among(word, list)))
    }

    pub fn fit(&self, role: Role) -> Option<Fit> {
        let named = |words: &str, beside: &str| self.mentions(words) && self.consists_of(&[words, beside]);
        let degrees = "deg degrees decimal dd wgs 84 gps node site geo location position coordinates coords";
        let axis = "km m coord coords coordinate coordinates pos position node";
        let (usual, likely, possible) = match role {
            Role::Source => self.fit_of_end(SOURCES),
            Role::Target => self.fit_of_end(TARGETS),
            Role::Length if self.is_limit_on_length() => return None,
            Role::Length => self.fit_of_amount(Measure::Length, LENGTHS, "weight"),
            Role::Volume => self.fit_of_amount(
                Measure::Volume,
                VOLUMES,
                "demand value size capacity amount load flow weight speed",
            ),
            Role::Count => {
                let (number, lines) =
                    ("no number num nb nr n", "channels wavelengths lambdas waves ports lightpaths");
                let counted = self.mentions(CIRCUITS) || (self.mentions(lines) && self.mentions(number));
                let count = "count quantity qty copies multiplicity anzahl";
                (
                    self.mentions(count) && self.consists_of(&[count, CIRCUITS, "of circuit service demand"]),
                    counted && self.consists_of(&[CIRCUITS, lines, number, "of"]),
                    false,
                )
            }
            Role::Unit => (
                self.mentions("unit units uom") && self.consists_of(&["unit units uom of", LENGTHS, VOLUMES]),
                false,
                false,
            ),
            Role::Status => (
                named(
                    "status state lifecycle active enabled decommissioned retired",
                    "link fibre fiber cable service operational admin is",
                ),
                self.text.to_lowercase().replace(['_', ' ', '-', '?'], "") == "inservice",
                self.is_prose(),
            ),
            Role::Direction => (
                named("direction dir directionality way sense richtung", "link fibre fiber traffic"),
                false,
                false,
            ),
            Role::Scenario => (
                named(
                    "scenario forecast case variant option phase year month day \
                     date hour time timestamp period horizon snapshot",
                    "id name traffic",
                ),
                false,
                false,
            ),
            Role::Id => {
                let kinds = "link edge fibre fiber span cable demand service circuit request route";
                (named("id", kinds), named("name label ref", kinds), self.consists_of(&[kinds]))
            }
            Role::Node => (
                named("id code key", NODES),
                named("node site pop", ""),
                self.consists_of(&[NODES, "name label"]),
            ),
            Role::Longitude => (named("lon long lng longitude längengrad", degrees), false, false),
            Role::Latitude => (named("lat latitude breitengrad", degrees), false, false),
            Role::X => (named("x easting", axis), false, false),
            Role::Y => (named("y northing", axis), false, false),
            _ => self.fit_of_detail(role),
        };
        [(usual, Fit::Usual), (likely, Fit::Likely), (possible, Fit::Possible)]
            .into_iter()
            .find(|fit| fit.0)
            .map(|fit| fit.1)
    }

    fn fit_of_end(&self, ends: &str) -> (bool, bool, bool) {
        let named = self.mentions(ends);
        let plain_end = ends == TARGETS && self.words.first().is_some_and(|word| word == "end");
        (
            named && self.consists_of(&[ends, END_WORDS, "id"]) && !self.mentions("city location"),
            named && self.consists_of(&[ends, END_WORDS, "id name code"]),
            plain_end && self.consists_of(&[END_WORDS, "id name"]),
        )
    }

    fn fit_of_amount(&self, measure: Measure, nouns: &str, vague: &str) -> (bool, bool, bool) {
        let is_unit = |word: &String| measure.unit(word).is_some();
        let has_unit = self.spelled_unit(measure).is_some();
        let all_known = |nouns: &str| {
            self.words.iter().all(|word| {
                is_unit(word)
                    || among(word, nouns)
                    || among(word, "link fibre fiber span route demand offered")
            })
        };
        let is_ratio = self
            .words
            .windows(2)
            .any(|pair| pair[0] == "per" && !among(&pair[1], "circuit service demand request"));
        let other_quantity = is_ratio || (self.mentions("unit units") && !has_unit) || self.mentions(
            "loss attenuation db cost price delay latency wave shape \
             contract lease years months weeks days hours minutes ms hops eur usd gbp error growth arrival blocking",
        );
        (
            (self.mentions(nouns) || has_unit) && all_known(nouns),
            (self.mentions(nouns) || has_unit) && !other_quantity,
            self.mentions(vague) && all_known(vague),
        )
    }
}

fn among(word: &str, words: &str) -> bool {
    words.split(' ').any(|other| other == word)
}

/// Parts words that were run together in one letter case, as `nodea`, `LINKID` and `lengthkm`.
fn part_compound(word: &str) -> Vec<&str> {
    let at_start =
        ["node", "site", "link", "length", "distance"].iter().find(|start| word.starts_with(**start));
    let at_end = ["node", "site", "gbps", "mbps"].iter().find(|end| word.ends_with(**end));
    let at = match (at_start, at_end) {
        _ if ["aend", "bend", "zend"].contains(&word) => 1,
        (Some(start), _) if &word[start.len()..] != "s" => start.len(),
        (_, Some(end)) => word.len() - end.len(),
        _ => 0,
    };
    [&word[..at], &word[at..]].into_iter().filter(|part| !part.is_empty()).collect()
}
