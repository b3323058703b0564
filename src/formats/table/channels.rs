//! Lists and ranges of channels, as `0-3, 17`.

use crate::formats::error::quoted;
use crate::formats::items;
use crate::formats::units::plain_number;
use crate::network::limits;

/// The wavelengths, counted from 0, of channels that are counted from `first`.
pub(super) fn parse(text: &str, first: u32, wavelengths: u32) -> Result<Vec<u32>, String> {
    let mut is_taken = vec![false; wavelengths.min(limits::WAVELENGTHS) as usize];
    let dashed = ["..", "\u{2013}", "\u{2014}", " to "]
        .iter()
        .fold(text.to_lowercase(), |text, mark| text.replace(mark, "-"));
    let tight = dashed.split('-').map(str::trim).collect::<Vec<_>>().join("-");
    for item in items::parted(&tight).iter().flat_map(|item| item.split_whitespace()) {
        if item == "all" {
            is_taken.fill(true);
            continue;
        }
        let (low, high) = item.split_once('-').unwrap_or((item, item));
        // A spreadsheet may write 7 as `7.0`, but `7.10` is a list that it took for a number.
        let number = |text: &str| plain_number(text).filter(|number| number.fract() == 0.0 && *number >= 0.0);
        let Some((low, high)) = number(low).zip(number(high)).filter(|(low, high)| low <= high) else {
            return Err(format!(
                "{} is no list of channels; write numbers and ranges, as `0-3, 17`",
                quoted(text)
            ));
        };
        let first = f64::from(first);
        let last = first + is_taken.len() as f64 - 1.0;
        if let Some(channel) = [low, high].into_iter().find(|channel| !(first..=last).contains(channel)) {
            return Err(format!(
                "there is no channel {channel}: they count from {first} to {last}; --first-channel and --wavelengths change that"
            ));
        }
        is_taken[(low - first) as usize..=(high - first) as usize].fill(true);
    }
    Ok((0..).zip(is_taken).filter_map(|(wavelength, is_taken)| is_taken.then_some(wavelength)).collect())
}
