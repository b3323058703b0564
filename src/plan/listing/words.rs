//! The words of one line of a listing. Errors are sentences without the line's number.

use crate::plan::{GroupId, Move, RouteId};
use crate::text::printable;

/// The words that are still to be read.
pub struct Words<'a>(&'a [u8]);

/// The start of a word, fit for a message.
pub fn quoted(word: &[u8]) -> String {
    const SHOWN: usize = 30;
    let start = String::from_utf8_lossy(&word[..word.len().min(SHOWN)]);
    format!("`{}{}`", printable(&start), if word.len() > SHOWN { "..." } else { "" })
}

#[inline]
fn number(word: &[u8]) -> Option<u32> {
    let append = |number: u32, digit: &u8| {
        number.checked_mul(10)?.checked_add(digit.is_ascii_digit().then(|| u32::from(digit - b'0'))?)
    };
    word.iter().try_fold(0, append).filter(|_| !word.is_empty())
}

/// The position that `word` names among `count` things of the kind `noun`.
#[inline]
fn id(word: &[u8], noun: &str, count: usize) -> Result<u32, String> {
    number(word).filter(|&id| (id as usize) < count).ok_or_else(|| no_id(word, noun, count))
}

#[cold]
fn no_id(word: &[u8], noun: &str, count: usize) -> String {
    match (number(word), count) {
        (None, _) => format!("{} is not the number of a {noun}", quoted(word)),
        (Some(id), 0) => format!("there is no {noun} {id}: none is defined"),
        (Some(id), _) => format!("there is no {noun} {id}: they count from 0 to {}", count - 1),
    }
}

#[inline]
fn route(word: &[u8], routes: usize) -> Result<RouteId, String> {
    if word == b"-" { Ok(RouteId::CUT_OFF) } else { id(word, "route", routes).map(RouteId) }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let rest = self.0.trim_ascii_start();
        let (word, rest) = rest.split_at(rest.iter().position(u8::is_ascii_whitespace).unwrap_or(rest.len()));
        self.0 = rest;
        (!word.is_empty()).then_some(word)
    }
}

impl<'a> Words<'a> {
    pub fn new(line: &'a [u8]) -> Self {
        Self(line)
    }

    fn required(&mut self, noun: &str) -> Result<&'a [u8], String> {
        self.next().ok_or_else(|| format!("the line ends where a {noun} should follow"))
    }

    pub fn id(&mut self, noun: &str, count: usize) -> Result<u32, String> {
        id(self.required(noun)?, noun, count)
    }

    /// A number that can only be `expected`.
    pub fn exactly(&mut self, noun: &str, expected: usize) -> Result<(), String> {
        let word = self.required(noun)?;
        if number(word).is_some_and(|number| number as usize == expected) {
            return Ok(());
        }
        Err(format!("expected {noun} {expected}, not {}", quoted(word)))
    }

    pub fn route(&mut self, routes: usize) -> Result<RouteId, String> {
        route(self.required("route")?, routes)
    }

    /// The rest of the line, as one or more ids.
    pub fn ids<T>(&mut self, noun: &str, count: usize, typed: fn(u32) -> T) -> Result<Vec<T>, String> {
        let first = self.id(noun, count);
        [first].into_iter().chain(self.map(|word| id(word, noun, count))).map(|id| id.map(typed)).collect()
    }

    /// The rest of the line, as `GROUP:ROUTE` entries, into `moves` in group order.
    pub fn moves(&mut self, groups: usize, routes: usize, moves: &mut Vec<Move>) -> Result<(), String> {
        moves.clear();
        for word in self {
            let colon = word.iter().position(|&byte| byte == b':');
            let colon = colon.ok_or_else(|| format!("{} is not GROUP:ROUTE", quoted(word)))?;
            let group = GroupId(id(&word[..colon], "group", groups)?);
            moves.push(Move { group, route: route(&word[colon + 1..], routes)? });
        }
        moves.sort_unstable_by_key(|entry| entry.group);
        match moves.windows(2).find(|pair| pair[0].group == pair[1].group) {
            Some(pair) => Err(format!("group {} is listed twice", pair[0].group)),
            None => Ok(()),
        }
    }

    pub fn finish(&mut self) -> Result<(), String> {
        self.next().map_or(Ok(()), |word| Err(format!("{} is a word too many", quoted(word))))
    }
}
