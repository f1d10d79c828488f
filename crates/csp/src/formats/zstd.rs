//! Reads every frame of a zstd file. The `ruzstd` crate decodes one frame, and leaves its checks to the caller.

use std::io::{self, ErrorKind, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

/// The window of `zstd --ultra -22` and `zstd --long`, and the largest that `zstd -d` accepts unasked.
const WINDOW_BYTES: u64 = 128 << 20;

pub(super) struct MultiZstdDecoder<'a> {
    input: &'a [u8],
    frame: FrameDecoder,
    /// How many bytes the open frame has given so far, or `None` between frames.
    frame_bytes: Option<u64>,
}

impl<'a> MultiZstdDecoder<'a> {
    pub fn new(input: &'a [u8]) -> MultiZstdDecoder<'a> {
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(WINDOW_BYTES);
        MultiZstdDecoder { input, frame, frame_bytes: None }
    }

    fn open_frame(&mut self) -> io::Result<()> {
        match self.frame.reset(&mut self.input) {
            Ok(()) => self.frame_bytes = Some(0),
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length, ..
            })) => {
                self.input = self.input.get(length as usize..).ok_or(ErrorKind::UnexpectedEof)?;
            }
            Err(FrameDecoderError::WindowSizeTooBig { .. }) => {
                let limit = WINDOW_BYTES >> 20;
                return Err(io::Error::other(format!("its window is over {limit} MiB, which is the limit")));
            }
            Err(FrameDecoderError::DictNotProvided { .. }) => {
                return Err(io::Error::other("it needs the dictionary that it was compressed with"));
            }
            Err(_) => return Err(damaged()),
        }
        Ok(())
    }

    /// A frame may state its checksum and its size. A size that it does not state reads as 0.
    fn close_frame(&mut self, bytes: u64) -> io::Result<()> {
        self.frame_bytes = None;
        let stated = self.frame.get_checksum_from_data();
        let checksum_agrees = stated.is_none() || stated == self.frame.get_calculated_checksum();
        let size_agrees = [0, bytes].contains(&self.frame.content_size());
        if checksum_agrees && size_agrees { Ok(()) } else { Err(damaged()) }
    }
}

impl Read for MultiZstdDecoder<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.frame_bytes {
                None if self.input.is_empty() => return Ok(0),
                None => self.open_frame()?,
                Some(so_far) if self.frame.can_collect() > 0 => {
                    let read = self.frame.read(buffer)?;
                    self.frame_bytes = Some(so_far + read as u64);
                    return Ok(read);
                }
                Some(bytes) if self.frame.is_finished() => self.close_frame(bytes)?,
                Some(_) => {
                    let one_block = BlockDecodingStrategy::UptoBlocks(1);
                    self.frame.decode_blocks(&mut self.input, one_block).map_err(|_| damaged())?;
                }
            }
        }
    }
}

/// The crate's own messages name its internal types, which would not help a user.
fn damaged() -> io::Error {
    io::Error::other("a frame is damaged or incomplete")
}
