//! Numbers as varints, and the lists and texts made of them.

use crate::network::LinkId;
use crate::plan::{GroupId, Lightpath, Move, RouteId};

/// What is wrong with stored bytes.
#[derive(Clone, Copy, Debug, thiserror::Error)]
#[error("{0}")]
pub struct Damage(pub &'static str);

impl Damage {
    pub const ENDS_EARLY: Self = Self("it ends early");
    pub const OUT_OF_RANGE: Self = Self("a number is out of range");
    pub const OUT_OF_ORDER: Self = Self("a list is out of order");
}

#[derive(Default)]
pub struct Encoder {
    pub bytes: Vec<u8>,
}

impl Encoder {
    /// Seven bits a byte, lowest first. The top bit says that more follow.
    #[inline]
    pub fn number(&mut self, number: impl Into<u64>) {
        let mut number = number.into();
        while number >= 0x80 {
            self.bytes.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.bytes.push(number as u8);
    }

    #[inline]
    pub fn count(&mut self, count: usize) {
        self.number(count as u64);
    }

    pub fn block(&mut self, bytes: &[u8]) {
        self.count(bytes.len());
        self.bytes.extend_from_slice(bytes);
    }

    pub fn list<T>(&mut self, items: &[T], mut encode: impl FnMut(&mut Self, &T)) {
        self.count(items.len());
        items.iter().for_each(|item| encode(self, item));
    }

    /// A 0, or a 1 and the item.
    pub fn optional<T>(&mut self, item: Option<T>, encode: impl FnOnce(&mut Self, T)) {
        self.number(item.is_some());
        if let Some(item) = item {
            encode(self, item);
        }
    }

    pub fn lightpath(&mut self, lightpath: &Lightpath) {
        self.number(lightpath.wavelength);
        self.list(&lightpath.links, |out, link| out.number(link.0));
    }

    /// One above its id, so that [`RouteId::CUT_OFF`] is 0.
    pub fn route(&mut self, route: RouteId) {
        self.number(route.0.wrapping_add(1));
    }

    pub fn group_move(&mut self, entry: &Move) {
        self.number(entry.group.0);
        self.route(entry.route);
    }
}

/// Reads what an [`Encoder`] wrote. Lists grow as their items are read, so a wrong count allocates nothing.
pub struct Decoder<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Decoder<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, position: 0 }
    }

    pub fn position(&self) -> usize {
        self.position
    }

    pub fn finish(&self) -> Result<(), Damage> {
        if self.position == self.bytes.len() { Ok(()) } else { Err(Damage("bytes are left over")) }
    }

    #[inline]
    pub fn number(&mut self) -> Result<u64, Damage> {
        let (mut number, mut shift) = (0, 0);
        while shift < u64::BITS {
            let byte = *self.bytes.get(self.position).ok_or(Damage::ENDS_EARLY)?;
            self.position += 1;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
            shift += 7;
        }
        Err(Damage::OUT_OF_RANGE)
    }

    /// A number below `limit`, such as a position in a list of that length.
    #[inline]
    pub fn below(&mut self, limit: usize) -> Result<u32, Damage> {
        u32::try_from(self.number()?)
            .ok()
            .filter(|&number| (number as usize) < limit)
            .ok_or(Damage::OUT_OF_RANGE)
    }

    /// The length of a list whose items take a byte or more.
    #[inline]
    pub fn count(&mut self) -> Result<usize, Damage> {
        Ok(self.below(self.bytes.len() - self.position)? as usize)
    }

    pub fn take(&mut self, size: usize) -> Result<&'a [u8], Damage> {
        let taken = self.bytes[self.position..].get(..size).ok_or(Damage::ENDS_EARLY)?;
        self.position += size;
        Ok(taken)
    }

    pub fn block(&mut self) -> Result<&'a [u8], Damage> {
        let size = self.count()?;
        self.take(size)
    }

    pub fn text(&mut self) -> Result<String, Damage> {
        str::from_utf8(self.block()?).map(str::to_owned).map_err(|_| Damage("a name is not UTF-8"))
    }

    pub fn repeat<T>(
        &mut self,
        count: usize,
        mut decode: impl FnMut(&mut Self) -> Result<T, Damage>,
    ) -> Result<Vec<T>, Damage> {
        (0..count).map(|_| decode(self)).collect()
    }

    pub fn list<T>(&mut self, decode: impl FnMut(&mut Self) -> Result<T, Damage>) -> Result<Vec<T>, Damage> {
        let count = self.count()?;
        self.repeat(count, decode)
    }

    /// One or more ids, each below `limit`.
    pub fn ids<T>(&mut self, limit: usize, id: fn(u32) -> T) -> Result<Vec<T>, Damage> {
        let ids = self.list(|decoder| decoder.below(limit).map(id))?;
        if ids.is_empty() { Err(Damage("a list is empty")) } else { Ok(ids) }
    }

    pub fn flag(&mut self) -> Result<bool, Damage> {
        Ok(self.below(2)? == 1)
    }

    pub fn optional<T>(
        &mut self,
        decode: impl FnOnce(&mut Self) -> Result<T, Damage>,
    ) -> Result<Option<T>, Damage> {
        self.flag()?.then(|| decode(self)).transpose()
    }

    pub fn lightpath(&mut self, links: usize) -> Result<Lightpath, Damage> {
        Ok(Lightpath { wavelength: self.below(u32::MAX as usize)?, links: self.ids(links, LinkId)? })
    }

    pub fn route(&mut self, routes: usize) -> Result<RouteId, Damage> {
        Ok(RouteId(self.below(routes + 1)?.wrapping_sub(1)))
    }

    pub fn group_move(&mut self, groups: usize, routes: usize) -> Result<Move, Damage> {
        Ok(Move { group: GroupId(self.below(groups)?), route: self.route(routes)? })
    }
}

/// Refuses moves that [`Move::find`] could not search.
#[inline]
pub fn require_group_order(moves: &[Move]) -> Result<(), Damage> {
    if moves.is_sorted_by(|a, b| a.group < b.group) { Ok(()) } else { Err(Damage::OUT_OF_ORDER) }
}
