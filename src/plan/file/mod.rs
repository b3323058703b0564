//! The plan file: a whole plan with its instance and settings, compact and checksummed.
//!
//! After the magic bytes and the version come zstd frames, each behind its sizes: the outline, which is all but the
//! level-2 exceptions, and then one row of those for each event. A BLAKE3 hash of all that ends the file.
//!
//! Version 2 differs only in its instance, and is written only for an instance that version 1 cannot hold.

mod bytes;
mod instance;
mod outline;
mod rows;

use std::fs::File;
use std::io::{self, Read, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::{Plan, Row};
use crate::network::{Failure, Instance, Scenario};
use bytes::{Damage, Decoder, Encoder};

/// The first bytes of every plan file.
pub const MAGIC: &[u8; 8] = b"STG2PLAN";
const LATEST_VERSION: u32 = 2;
const HEADER_BYTES: usize = MAGIC.len() + size_of::<u32>();
const ZSTD_LEVEL: i32 = 1;
/// Above what a frame of the largest supported instance holds.
const LARGEST_FRAME: usize = 1 << 31;

/// Why a plan file cannot be read.
#[derive(Debug, thiserror::Error)]
#[error("{}: {cause}", path.display())]
pub struct PlanFileError {
    path: PathBuf,
    cause: Cause,
}

#[derive(Debug, thiserror::Error)]
enum Cause {
    #[error("cannot read it: {0}")]
    Unreadable(#[from] io::Error),
    #[error("this is not a plan file; `stg2-lab solve INSTANCE --out PLAN` writes one")]
    NoPlan,
    #[error(
        "the plan file has version {0}, and this program reads 1 to {LATEST_VERSION}; use a newer stg2-lab"
    )]
    Version(u32),
    #[error("the plan file is damaged or cut off ({0}); copy it again, or solve again")]
    Damaged(#[from] Damage),
}

impl PlanFileError {
    /// Whether the file is of another kind altogether, such as an instance.
    pub(crate) fn is_no_plan(&self) -> bool {
        matches!(self.cause, Cause::NoPlan)
    }
}

/// Writes `plan`. The same plan gives the same bytes, whatever the number of threads.
pub fn write(plan: &Plan, out: &mut dyn Write) -> io::Result<()> {
    let version: u32 = if plan.instance.needs_version_2() { 2 } else { 1 };
    let pack_row = |packer: &mut Packer, row| packer.pack(|encoder| rows::encode(row, encoder));
    let (outline, rows) = rayon::join(
        || Packer::default().pack(|encoder| outline::encode(plan, version, encoder)),
        || plan.doubles.rows.par_iter().map_init(Packer::default, pack_row).collect::<io::Result<Vec<_>>>(),
    );
    let mut hasher = blake3::Hasher::new();
    for part in [MAGIC.to_vec(), version.to_le_bytes().to_vec(), outline?].iter().chain(&rows?) {
        hasher.update(part);
        out.write_all(part)?;
    }
    out.write_all(hasher.finalize().as_bytes())
}

/// Reads a plan. Its ids are in range and its lists are sorted, but it is not verified.
pub fn read(path: &Path) -> Result<Plan, PlanFileError> {
    PlanFile::open(path)?.whole()
}

/// A plan file whose checksum holds, with level 2 still packed. That is nearly all of it.
pub struct PlanFile {
    path: PathBuf,
    bytes: Vec<u8>,
    outline: Plan,
    rows: Vec<Frame>,
}

impl PlanFile {
    pub fn open(path: &Path) -> Result<Self, PlanFileError> {
        let open = || {
            let (version, bytes) = checked_bytes(path)?;
            let mut decoder = Decoder::new(&bytes);
            decoder.take(HEADER_BYTES)?;
            let outline = Frame::next(&mut decoder)?.unpack(&bytes, |from| outline::decode(from, version))?;
            let rows = decoder.repeat(outline.instance.event_count(), Frame::next)?;
            decoder.finish()?;
            Ok(Self { path: path.to_owned(), bytes, outline, rows })
        };
        open().map_err(|cause| PlanFileError { path: path.to_owned(), cause })
    }

    pub fn instance(&self) -> &Instance {
        &self.outline.instance
    }

    /// The plan with all its scenarios.
    pub fn whole(mut self) -> Result<Plan, PlanFileError> {
        let rows = (0..self.rows.len()).into_par_iter().map(|second| self.row(second));
        self.outline.doubles.rows = rows.collect::<Result<_, _>>()?;
        Ok(self.outline)
    }

    /// As much of the plan as `scenario` needs. It answers wrongly about other level-2 scenarios.
    pub fn only(mut self, scenario: Scenario) -> Result<Plan, PlanFileError> {
        if let Failure::Double(_, second) = scenario.into() {
            let second = self.outline.doubles.twin[second.index()].index();
            self.outline.doubles.rows[second] = self.row(second)?;
        }
        Ok(self.outline)
    }

    fn row(&self, second: usize) -> Result<Row, PlanFileError> {
        let row = self.rows[second].unpack(&self.bytes, |decoder| rows::decode(decoder, &self.outline));
        row.map_err(|damage| PlanFileError { path: self.path.clone(), cause: damage.into() })
    }
}

/// The version, and the file without its checksum, once the header and the checksum hold.
fn checked_bytes(path: &Path) -> Result<(u32, Vec<u8>), Cause> {
    let mut file = File::open(path)?;
    let mut bytes = Vec::new();
    Read::by_ref(&mut file).take(HEADER_BYTES as u64).read_to_end(&mut bytes)?;
    let version = bytes.strip_prefix(MAGIC).ok_or(Cause::NoPlan)?;
    let version = u32::from_le_bytes(version.try_into().map_err(|_| Damage::ENDS_EARLY)?);
    if !(1..=LATEST_VERSION).contains(&version) {
        return Err(Cause::Version(version));
    }
    file.read_to_end(&mut bytes)?;
    let (content, checksum) = bytes.split_last_chunk::<{ blake3::OUT_LEN }>().ok_or(Damage::ENDS_EARLY)?;
    if blake3::hash(content) != *checksum {
        return Err(Damage("its checksum does not match").into());
    }
    bytes.truncate(content.len());
    Ok((version, bytes))
}

/// Makes frames, and keeps its buffers from one to the next.
#[derive(Default)]
struct Packer {
    compressor: zstd::bulk::Compressor<'static>,
    content: Encoder,
}

impl Packer {
    fn pack(&mut self, encode: impl FnOnce(&mut Encoder)) -> io::Result<Vec<u8>> {
        self.content.bytes.clear();
        encode(&mut self.content);
        let mut frame = Encoder::default();
        frame.count(self.content.bytes.len());
        self.compressor.set_compression_level(ZSTD_LEVEL)?;
        frame.block(&self.compressor.compress(&self.content.bytes)?);
        Ok(frame.bytes)
    }
}

/// Where a frame lies in the file.
struct Frame {
    packed: Range<usize>,
    unpacked_size: usize,
}

impl Frame {
    fn next(decoder: &mut Decoder) -> Result<Self, Damage> {
        let unpacked_size = decoder.below(LARGEST_FRAME)? as usize;
        let size = decoder.block()?.len();
        Ok(Self { packed: decoder.position() - size..decoder.position(), unpacked_size })
    }

    fn unpack<T>(
        &self,
        file: &[u8],
        decode: impl FnOnce(&mut Decoder) -> Result<T, Damage>,
    ) -> Result<T, Damage> {
        let mut content = Vec::new();
        content.try_reserve_exact(self.unpacked_size).map_err(|_| Damage("a part does not fit in memory"))?;
        zstd::bulk::Decompressor::default()
            .decompress_to_buffer(&file[self.packed.clone()], &mut content)
            .map_err(|_| Damage("a part cannot be unpacked"))?;
        let mut decoder = Decoder::new(&content);
        let value = decode(&mut decoder)?;
        decoder.finish().map(|()| value)
    }
}
