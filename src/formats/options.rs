//! How to read a network file: one struct for the flags of every command and for configs.

use std::path::{Path, PathBuf};

use encoding_rs::Encoding;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::FormatError;
use super::error::quoted;
use crate::network::generate::Mix;
use crate::network::generate::traffic::TrafficModel;
use crate::network::{SiteFailures, check_stretch, limits};

/// What a network file does not say, or says in a way that is open to doubt.
#[derive(Clone, Debug, Default, PartialEq, clap::Args, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct ImportOptions {
    /// The optical reach in km (default: the file's, else 600)
    #[arg(long, value_name = "KM", help_heading = NETWORK)]
    pub reach: Option<f64>,
    /// Wavelengths on each link (default: the file's, else 120)
    #[arg(long, value_name = "N", help_heading = NETWORK)]
    pub wavelengths: Option<u32>,
    /// What one wavelength carries, in Gbps (default: the file's, else 100)
    #[arg(long, value_name = "GBPS", help_heading = NETWORK)]
    pub capacity: Option<f64>,
    /// A table of nodes with their coordinates
    #[arg(long, value_name = "FILE", help_heading = NETWORK)]
    pub nodes: Option<PathBuf>,
    /// The length in km of links that have none and whose ends have no coordinates
    #[arg(long, value_name = "KM", help_heading = NETWORK)]
    pub default_length: Option<f64>,
    /// Multiplies the lengths that are worked out from coordinates (default: 1)
    #[arg(long, value_name = "FACTOR", help_heading = NETWORK)]
    pub length_factor: Option<f64>,
    /// A table of what fails together, such as the links in a duct
    #[arg(long, value_name = "FILE", help_heading = NETWORK)]
    pub risks: Option<PathBuf>,
    /// Let every site fail, with all its links: alone, or with `=paired` also as one of two failures
    #[arg(long, value_name = "HOW", help_heading = NETWORK)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "alone")]
    pub fail_sites: Option<SiteFailures>,

    /// A list or matrix of demands, or an SNDlib file, in place of the network's own demands
    #[arg(long, value_name = "FILE", help_heading = TRAFFIC)]
    pub demands: Option<PathBuf>,
    /// Draw seeded demands, in place of the network's own
    #[arg(long, value_name = "MODEL", help_heading = TRAFFIC)]
    pub generate_demands: Option<TrafficModel>,
    /// How many demands to draw (default: 4 a node, at most 500)
    #[arg(long, value_name = "N", help_heading = TRAFFIC)]
    pub demand_count: Option<usize>,
    /// Sizes of drawn demands: `uniform` (10 Gbps, the default), `mixed`, or Gbps with weights, as `10:3,40:1`
    #[arg(long, value_name = "MIX", help_heading = TRAFFIC)]
    pub demand_mix: Option<Mix>,
    /// The seed of drawn demands (default: 1)
    #[arg(long, value_name = "N", help_heading = TRAFFIC)]
    pub demand_seed: Option<u64>,
    /// Multiplies the volume of every demand
    #[arg(long, value_name = "FACTOR", help_heading = TRAFFIC)]
    pub demand_scale: Option<f64>,
    /// Limit each working route to this many times its demand's shortest path, as 1.5
    #[arg(long, value_name = "S", help_heading = TRAFFIC)]
    pub max_stretch: Option<f64>,

    /// The unit of lengths that state none (default: km)
    #[arg(long, value_name = "UNIT", help_heading = READING)]
    pub length_unit: Option<LengthUnit>,
    /// The unit of volumes that state none (default: gbps)
    #[arg(long, value_name = "UNIT", help_heading = READING)]
    pub demand_unit: Option<VolumeUnit>,
    /// Whether links A-B and B-A are one link or two (default: one, where nearly all of the file lists both directions)
    #[arg(long, value_name = "RULE", help_heading = READING)]
    pub opposite_links: Option<Opposites>,
    /// Whether only the larger of the directions A-B and B-A counts (default: yes, where the file is directed)
    #[arg(long, value_name = "RULE", help_heading = READING)]
    pub opposite_demands: Option<Opposites>,
    /// What coordinates called x and y, or pos, are
    #[arg(long, value_name = "KIND", help_heading = READING)]
    pub coordinates: Option<Coordinates>,
    /// The decimal mark in tables
    #[arg(long, value_name = "MARK", help_heading = READING)]
    pub decimal: Option<DecimalMark>,
    /// The encoding of text files that state none, as windows-1250 or shift_jis
    #[arg(long, value_name = "NAME", help_heading = READING)]
    pub encoding: Option<String>,
    /// The number of the lowest channel, in a column of taken channels (default: 0)
    #[arg(long, value_name = "N", help_heading = READING)]
    pub first_channel: Option<u32>,
    /// The column or attribute that holds source, target, length, volume, count, unit, id, status, direction, scenario, node, lon, lat, x, y, risk, taken, survive, max_km, max_working_km or latency, or in a table of risks link, site, member or alone; repeatable
    #[arg(long = "column", value_name = "ROLE=HEADER", help_heading = READING)]
    pub columns: Vec<String>,
    /// The sheet of a workbook that holds the links, nodes, demands or risks; repeatable
    #[arg(long = "sheet", value_name = "TABLE=NAME", help_heading = READING)]
    pub sheets: Vec<String>,
}

const NETWORK: &str = "Network";
const TRAFFIC: &str = "Traffic";
const READING: &str = "Reading the files";

/// Declares the values of an option, spelled alike in flags and configs.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($value:ident: $meaning:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
        #[derive(Serialize, Deserialize, JsonSchema)]
        #[serde(rename_all = "kebab-case")]
        #[non_exhaustive]
        pub enum $name { $(#[doc = $meaning] $value),+ }
    };
}

choice!(
    /// A unit of length.
    LengthUnit {
        Km: "Kilometres",
        M: "Metres",
        Miles: "Statute miles",
    }
);
choice!(
    /// A unit of traffic.
    VolumeUnit {
        Bps: "Bits a second",
        Kbps: "Kilobits a second",
        Mbps: "Megabits a second",
        Gbps: "Gigabits a second",
        Tbps: "Terabits a second",
    }
);
choice!(
    /// What to do with entries that join the same nodes in opposite directions.
    Opposites {
        Merge: "They are one entry",
        Keep: "They stay two",
    }
);
choice!(
    /// What a pair of coordinates means.
    Coordinates {
        Geographic: "Degrees of longitude and latitude",
        Planar: "A plane, in any unit",
    }
);
choice!(
    /// What parts the whole from the fraction in a number.
    DecimalMark {
        Point: "As in 1.5",
        Comma: "As in 1,5",
    }
);

impl ImportOptions {
    /// Takes the relative paths among the options to start from `folder`.
    pub(crate) fn relative_to(&mut self, folder: &Path) {
        for path in [&mut self.nodes, &mut self.demands, &mut self.risks].into_iter().flatten() {
            *path = folder.join(&*path);
        }
    }

    /// Refuses values that no file could make sense of, and options that contradict each other.
    pub(super) fn check(&self) -> Result<(), FormatError> {
        for (flag, value) in [
            ("--reach", self.reach),
            ("--capacity", self.capacity),
            ("--default-length", self.default_length),
            ("--length-factor", self.length_factor),
            ("--demand-scale", self.demand_scale),
        ] {
            let may_be_zero = ["--reach", "--default-length"].contains(&flag);
            if let Some(value) =
                value.filter(|&value| !value.is_finite() || value < 0.0 || (value == 0.0 && !may_be_zero))
            {
                let least = if may_be_zero { "of 0 or more" } else { "above 0" };
                return Err(FormatError::new(format_args!("{flag} must be a number {least}, not {value}")));
            }
        }
        let refuse = |cause| FormatError::new(format_args!("--max-stretch {cause}"));
        self.max_stretch.map_or(Ok(()), check_stretch).map_err(refuse)?;
        let shapes_drawing =
            self.demand_count.is_some() || self.demand_mix.is_some() || self.demand_seed.is_some();
        match self.generate_demands {
            Some(_) if self.demands.is_some() => {
                Err(FormatError::new("pass either --demands or --generate-demands"))
            }
            None if shapes_drawing => Err(FormatError::new(
                "--demand-count, --demand-mix and --demand-seed need --generate-demands uniform (or gravity)",
            )),
            _ if self.demand_count.is_some_and(|count| !(1..=limits::DEMANDS).contains(&count)) => {
                Err(FormatError::new(format_args!("--demand-count must be 1 to {}", limits::DEMANDS)))
            }
            _ => self.chosen_encoding().map(drop),
        }
    }

    pub(super) fn chosen_encoding(&self) -> Result<Option<&'static Encoding>, FormatError> {
        let find = |label: &String| {
            Encoding::for_label(label.as_bytes()).ok_or_else(|| {
                FormatError::new(format_args!(
                    "--encoding {} is not known; try a name such as windows-1250",
                    quoted(label)
                ))
            })
        };
        self.encoding.as_ref().map(find).transpose()
    }
}
