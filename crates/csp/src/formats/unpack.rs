//! Decompresses a file. Its first bytes tell the method, whatever its name is.

use std::borrow::Cow;
use std::io::{self, Read};

use bzip2::bufread::MultiBzDecoder;
use flate2::bufread::MultiGzDecoder;
use lzma_rust2::{LzmaReader, XzReader};

use super::zstd::MultiZstdDecoder;
use super::{ReadError, foreign};
use crate::limits::FILE_BYTES;

/// What the compressors add to a file's name.
pub(super) const EXTENSIONS: [&str; 5] = [".gz", ".xz", ".lzma", ".bz2", ".zst"];
/// The decoder's memory limit leaves room for the 64 MiB dictionary of `xz -9`, the largest preset.
const DICTIONARY_KIB: u32 = 72 << 10;
/// Output beyond this size is measured in a first pass and kept in a second, so that refusing a vast file
/// takes little memory.
const ONE_PASS_BYTES: u64 = 8 << 20;

type OpenDecoder = fn(&[u8]) -> io::Result<Box<dyn Read + '_>>;

/// A file's name in lower case, without a compressor's extension.
pub(super) fn plain_name(name: &str) -> String {
    let name = name.to_lowercase();
    EXTENSIONS.iter().find_map(|extension| name.strip_suffix(extension)).unwrap_or(&name).into()
}

pub(super) fn is_compressed(bytes: &[u8]) -> bool {
    method_of(bytes).is_some()
}

fn method_of(bytes: &[u8]) -> Option<(&'static str, OpenDecoder)> {
    Some(match bytes {
        [0x1f, 0x8b, ..] => ("gzip", |bytes| Ok(Box::new(MultiGzDecoder::new(bytes)))),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => {
            ("xz", |bytes| Ok(Box::new(XzReader::new_mem_limit(bytes, true, DICTIONARY_KIB))))
        }
        [0x5d, 0, 0, ..] => {
            ("lzma", |bytes| Ok(Box::new(LzmaReader::new_mem_limit(bytes, DICTIONARY_KIB, None)?)))
        }
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => ("bzip2", |bytes| Ok(Box::new(MultiBzDecoder::new(bytes)))),
        // The second pattern is a skippable frame, with which `pzstd` begins its files.
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            ("zstd", |bytes| Ok(Box::new(MultiZstdDecoder::new(bytes))))
        }
        _ => return None,
    })
}

/// Gives the file's contents, decompressed if need be. An archive, or a file past the size limit, is refused.
pub(super) fn unpack(bytes: &[u8]) -> Result<Cow<'_, [u8]>, ReadError> {
    check_size(bytes.len() as u64)?;
    let plain = match method_of(bytes) {
        Some((method, open)) => Cow::Owned(decompress(bytes, method, open)?),
        None => Cow::Borrowed(bytes),
    };
    if let Some((inner, _)) = method_of(&plain) {
        let message = format!("the file is compressed twice, the first time with {inner}");
        return Err(ReadError::new(message, "decompress it once"));
    }
    foreign::archive(&plain).map_or(Ok(plain), Err)
}

fn decompress(bytes: &[u8], method: &str, open: OpenDecoder) -> Result<Vec<u8>, ReadError> {
    let broken = |cause: io::Error| {
        let cure = "if the file was cut short, fetch it again; otherwise decompress it first";
        ReadError::new(format!("cannot decompress it as {method}: {cause}"), cure)
    };
    let mut plain = Vec::new();
    let mut reader = open(bytes).map_err(broken)?;
    reader.by_ref().take(ONE_PASS_BYTES).read_to_end(&mut plain).map_err(broken)?;
    let more =
        io::copy(&mut reader.take(FILE_BYTES + 1 - ONE_PASS_BYTES), &mut io::sink()).map_err(broken)?;
    if more > 0 {
        check_size(ONE_PASS_BYTES + more)?;
        plain = Vec::with_capacity((ONE_PASS_BYTES + more) as usize);
        open(bytes).and_then(|mut reader| reader.read_to_end(&mut plain)).map_err(broken)?;
    }
    Ok(plain)
}

fn check_size(bytes: u64) -> Result<(), ReadError> {
    if bytes <= FILE_BYTES {
        return Ok(());
    }
    let message = format!("the file holds more than {} MiB, which is the limit", FILE_BYTES >> 20);
    Err(ReadError::new(message, "check that it is the right file, or use a smaller problem"))
}
