//! The frames of level 2, one for each second event.
//!
//! A row holds the same few hundred moves again and again. So a move is spelled out behind a 0, and from then on is
//! its number, from 1, among the row's spelled-out moves. Most moves then take one byte before compression.

use super::bytes::{Damage, Decoder, Encoder, require_group_order};
use crate::network::EventId;
use crate::plan::{Move, Plan, Row};

const SPELLED_OUT: u32 = 0;
/// The encoder remembers moves in a table of 2^this places. One that is pushed out is just spelled out again.
const MEMORY_BITS: u32 = 13;

pub fn encode(row: &Row, out: &mut Encoder) {
    out.count(row.iter().len());
    out.count(row.all_moves().len());
    if row.all_moves().is_empty() {
        return;
    }
    let mut memory = vec![(0u64, SPELLED_OUT); 1 << MEMORY_BITS];
    let (mut spelled, mut previous) = (0, 0);
    for (first, moves) in row.iter() {
        out.number(first.0.wrapping_sub(previous));
        previous = first.0.wrapping_add(1);
        out.count(moves.len());
        for entry in moves {
            let key = u64::from(entry.group.0) << 32 | u64::from(entry.route.0);
            let place = &mut memory[(key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - MEMORY_BITS)) as usize];
            if place.0 == key && place.1 != SPELLED_OUT {
                out.number(place.1);
            } else {
                spelled += 1;
                *place = (key, spelled);
                out.number(SPELLED_OUT);
                out.group_move(entry);
            }
        }
    }
}

pub fn decode(from: &mut Decoder, outline: &Plan) -> Result<Row, Damage> {
    let (lists, total) = (from.count()?, from.count()?);
    let mut row = Row::default();
    let (mut spelled, mut moves): (Vec<Move>, Vec<Move>) = Default::default();
    let mut previous = 0;
    for _ in 0..lists {
        let first = previous + from.below(outline.instance.event_count() - previous as usize)?;
        previous = first + 1;
        moves.clear();
        for _ in 0..from.below(outline.groups.len() + 1)? {
            let mut number = from.below(spelled.len() + 1)? as usize;
            if number == SPELLED_OUT as usize {
                spelled.push(from.group_move(outline.groups.len(), outline.routes.len())?);
                number = spelled.len();
            }
            moves.push(spelled[number - 1]);
        }
        require_group_order(&moves)?;
        row.push(EventId(first), &moves);
    }
    if row.all_moves().len() == total { Ok(row) } else { Err(Damage("a row has lost moves")) }
}
