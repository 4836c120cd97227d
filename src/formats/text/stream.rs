//! Undoes compression and text encodings, as a stream.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;

const BUFFER: usize = 1 << 16;
const GZIP: &[u8] = b"\x1f\x8b";
const XZ: &[u8] = b"\xfd7zXZ\0";
const BZIP2: &[u8] = b"BZh";
/// The format has no signature, but these are the settings of every preset.
const LZMA: &[u8] = b"\x5d\0\0";
const ZSTD: &[u8] = b"\x28\xb5\x2f\xfd";
/// Above the dictionary of every preset.
const LZMA_MAX_KIB: u32 = 1 << 18;

/// Opens a file as [`plain_text`].
///
/// # Errors
/// The file cannot be opened, or its first bytes cannot be read.
pub fn open(path: impl AsRef<Path>) -> io::Result<Box<dyn BufRead>> {
    plain_text(File::open(path)?)
}

/// Streams `bytes` as UTF-8 with no byte-order mark. Their beginning tells whether they are
/// compressed with gzip, xz, bzip2 or lzma, and a byte-order mark whether the text is UTF-16.
///
/// # Errors
/// The first bytes cannot be read, or are in another encoding.
pub fn plain_text<'a>(bytes: impl Read + 'a) -> io::Result<Box<dyn BufRead + 'a>> {
    let (magic, bytes) = peek(bytes)?;
    let bytes = BufReader::with_capacity(BUFFER, bytes);
    let unpacked: Box<dyn Read + 'a> = if magic.starts_with(GZIP) {
        Box::new(flate2::bufread::MultiGzDecoder::new(bytes))
    } else if magic.starts_with(XZ) {
        Box::new(lzma_rust2::XzReader::new(bytes, true))
    } else if magic.starts_with(BZIP2) {
        Box::new(bzip2::bufread::MultiBzDecoder::new(bytes))
    } else if magic.starts_with(LZMA) {
        Box::new(lzma_rust2::LzmaReader::new_mem_limit(
            bytes,
            LZMA_MAX_KIB,
            None,
        )?)
    } else if magic.starts_with(ZSTD) {
        let message = "it is compressed with zstd: unpack it with `zstd -d`";
        return Err(io::Error::new(io::ErrorKind::Unsupported, message));
    } else {
        Box::new(bytes)
    };
    let decoder = DecodeReaderBytesBuilder::new()
        .utf8_passthru(true)
        .strip_bom(true)
        .build(unpacked);
    let (opening, text) = peek(decoder)?;
    // Every format begins with ASCII, which a wider encoding pads with zeros.
    if opening.iter().take(2).any(|&byte| byte == 0) {
        let message = "it is neither UTF-8 nor UTF-16 with a byte-order mark: save it as UTF-8";
        return Err(io::Error::new(io::ErrorKind::InvalidData, message));
    }
    Ok(Box::new(BufReader::with_capacity(BUFFER, text)))
}

/// The first few bytes, and a stream that still begins with them.
fn peek(mut bytes: impl Read) -> io::Result<(Vec<u8>, impl Read)> {
    let mut opening = Vec::new();
    let wanted = XZ.len();
    bytes
        .by_ref()
        .take(wanted as u64)
        .read_to_end(&mut opening)?;
    // A terminal signals its end only once, so a stream that has ended is not asked again.
    let rest = if opening.len() < wanted { 0 } else { u64::MAX };
    let whole = Cursor::new(opening.clone()).chain(bytes.take(rest));
    Ok((opening, whole))
}
