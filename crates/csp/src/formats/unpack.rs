//! Decompresses a file. Its first bytes tell the method, whatever its name is.

use std::borrow::Cow;
use std::io::{self, Read};

use flate2::bufread::MultiGzDecoder;
use lzma_rust2::{LzmaReader, XzReader};

use super::ReadError;
use crate::limits::FILE_BYTES;

/// The decoder's memory limit leaves room for the 64 MiB dictionary of `xz -9`, the largest preset.
const DICTIONARY_KIB: u32 = 72 << 10;
/// Output beyond this size is measured in a first pass and kept in a second, so that refusing a vast file
/// takes little memory.
const ONE_PASS_BYTES: u64 = 8 << 20;

type OpenDecoder = fn(&[u8]) -> io::Result<Box<dyn Read + '_>>;

pub(super) fn unpack(bytes: &[u8]) -> Result<Cow<'_, [u8]>, ReadError> {
    let (method, open): (_, OpenDecoder) = match bytes {
        [0x1f, 0x8b, ..] => ("gzip", |bytes| Ok(Box::new(MultiGzDecoder::new(bytes)))),
        [0xfd, b'7', b'z', b'X', b'Z', ..] => {
            ("xz", |bytes| Ok(Box::new(XzReader::new_mem_limit(bytes, true, DICTIONARY_KIB))))
        }
        [0x5d, 0, 0, ..] => {
            ("lzma", |bytes| Ok(Box::new(LzmaReader::new_mem_limit(bytes, DICTIONARY_KIB, None)?)))
        }
        [b'B', b'Z', b'h', ..] => return Err(unsupported("bzip2")),
        [b'P', b'K', 3, 4, ..] => return Err(unsupported("zip")),
        [0x28, 0xb5, 0x2f, 0xfd, ..] => return Err(unsupported("zstd")),
        _ => return Ok(Cow::Borrowed(bytes)),
    };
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
    Ok(Cow::Owned(plain))
}

pub(super) fn check_size(bytes: u64) -> Result<(), ReadError> {
    if bytes <= FILE_BYTES {
        return Ok(());
    }
    let message = format!("the file holds more than {} MiB, which is the limit", FILE_BYTES >> 20);
    Err(ReadError::new(message, "check that it is the right file, or use a smaller problem"))
}

fn unsupported(method: &str) -> ReadError {
    ReadError::new(
        format!("the file is compressed with {method}"),
        "decompress it first, or use gzip, xz or lzma",
    )
}
