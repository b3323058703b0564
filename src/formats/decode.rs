//! Bytes to text, whatever the encoding and the line ends.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::FormatError;
use super::error::Place;

/// How far into a file its encoding is looked for.
const HEAD: usize = 1024;

/// A file's text, with `\n` for every line end.
pub(super) struct Decoded {
    pub text: String,
    /// The encoding, where nothing stated it.
    pub guessed: Option<&'static Encoding>,
}

/// A byte-order mark counts first, then valid UTF-8, then the user's `chosen` encoding, then an XML declaration.
pub(super) fn decode(bytes: Vec<u8>, chosen: Option<&'static Encoding>) -> Result<Decoded, FormatError> {
    if bytes.starts_with(b"\xff\xfe\0\0") || bytes.starts_with(b"\0\0\xfe\xff") {
        return Err(FormatError::new("the file is in UTF-32; save it as UTF-8"));
    }
    let marked = Encoding::for_bom(&bytes).map(|(encoding, _)| encoding).or_else(|| unmarked_utf16(&bytes));
    let (mut text, guessed) = match marked {
        Some(encoding) => (decode_as(&bytes, encoding)?, None),
        None => match String::from_utf8(bytes) {
            Ok(text) => (text, None),
            Err(error) => {
                let bytes = error.as_bytes();
                let stated = chosen.or_else(|| declared(bytes));
                let encoding = stated.unwrap_or_else(|| guess(bytes));
                if stated.is_none() && encoding == WINDOWS_1252 {
                    refuse_mixed(bytes, error.utf8_error().valid_up_to())?;
                }
                (decode_as(bytes, encoding)?, stated.is_none().then_some(encoding))
            }
        },
    };
    if text.contains('\r') {
        text = text.replace("\r\n", "\n").replace('\r', "\n");
    }
    // Some programs pad a file with zeros, or end it with DOS's end-of-file character.
    text.truncate(text.trim_end_matches(['\0', '\u{1a}']).len());
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    if text.contains('\0') {
        return Err(FormatError::new(
            "this is a binary file, and no XLSX workbook; save the network as text",
        ));
    }
    Ok(Decoded { text, guessed })
}

fn decode_as(bytes: &[u8], encoding: &'static Encoding) -> Result<String, FormatError> {
    match encoding.decode_with_bom_removal(bytes) {
        (text, false) => Ok(text.into_owned()),
        (_, true) => Err(FormatError::new(format_args!(
            "the file is not valid {}; save it as UTF-8, or name its encoding with --encoding",
            encoding.name()
        ))),
    }
}

/// Reading UTF-8 with one stray byte as a code page would garble every accented name in it.
fn refuse_mixed(bytes: &[u8], stray: usize) -> Result<(), FormatError> {
    if bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii()) {
        return Ok(());
    }
    let line = 1 + bytes[..stray].iter().filter(|&&byte| byte == b'\n').count();
    let cause =
        "this line is not UTF-8, though other parts of the file are; type it again, or pass --encoding";
    Err(FormatError::at(Place::Line(line), cause))
}

/// Text that is mostly ASCII has a zero in every other byte of UTF-16.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = &bytes[..bytes.len().min(HEAD)];
    let mostly = |zero: usize| {
        4 * head.chunks_exact(2).filter(|unit| unit[zero] == 0 && unit[1 - zero] != 0).count() > head.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)].into_iter().find(|&(zero, _)| mostly(zero)).map(|(_, encoding)| encoding)
}

fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(HEAD)]);
    let declaration = head.trim_start().strip_prefix("<?xml")?.split("?>").next()?;
    let label = declaration.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    // The bytes are known to be neither of these, so such a declaration is left over from before the file was saved.
    Encoding::for_label(label.as_bytes()).filter(|encoding| ![UTF_8, UTF_16LE, UTF_16BE].contains(encoding))
}

/// A few accented letters are too little to tell Latin code pages apart, so only other scripts are left to the detector.
fn guess(bytes: &[u8]) -> &'static Encoding {
    if !bytes.windows(4).any(|run| run.iter().all(|byte| !byte.is_ascii())) {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&bytes[..bytes.len().min(1 << 20)], false);
    detector.guess(None, Utf8Detection::Deny)
}
