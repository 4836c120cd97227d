//! The compression that a file's name asks for.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use bzip2::write::BzEncoder;
use flate2::write::GzEncoder;
use lzma_rust2::{LzmaOptions, LzmaWriter, XzOptions, XzWriter};

/// For xz and lzma. Higher presets take several times as long on DIMACS text.
const PRESET: u32 = 1;
/// Kissat and CaDiCaL know an .lzma file by its first bytes, which hold this size.
const LZMA_DICTIONARY: u32 = 8 << 20;

#[derive(Clone, Copy)]
pub enum Compression {
    Gzip,
    Xz,
    Bzip2,
    Lzma,
}

impl Compression {
    pub fn of(path: &Path) -> Option<Self> {
        match &*path.extension()?.to_string_lossy().to_lowercase() {
            "gz" => Some(Self::Gzip),
            "xz" => Some(Self::Xz),
            "bz2" => Some(Self::Bzip2),
            "lzma" => Some(Self::Lzma),
            _ => None,
        }
    }
}

pub enum Encoder {
    Plain(File),
    Gzip(Box<GzEncoder<File>>),
    Xz(Box<XzWriter<File>>),
    Bzip2(Box<BzEncoder<File>>),
    Lzma(Box<LzmaWriter<File>>),
}

impl Encoder {
    pub fn new(file: File, compression: Option<Compression>) -> io::Result<Self> {
        Ok(match compression {
            None => Self::Plain(file),
            Some(Compression::Gzip) => Self::Gzip(GzEncoder::new(file, Default::default()).into()),
            Some(Compression::Xz) => {
                Self::Xz(XzWriter::new(file, XzOptions::with_preset(PRESET))?.into())
            }
            Some(Compression::Bzip2) => {
                Self::Bzip2(BzEncoder::new(file, Default::default()).into())
            }
            Some(Compression::Lzma) => {
                let mut options = LzmaOptions::with_preset(PRESET);
                options.dict_size = LZMA_DICTIONARY;
                Self::Lzma(LzmaWriter::new_use_header(file, &options, None)?.into())
            }
        })
    }

    fn stream(&mut self) -> &mut dyn Write {
        match self {
            Self::Plain(file) => file,
            Self::Gzip(encoder) => encoder,
            Self::Xz(encoder) => encoder,
            Self::Bzip2(encoder) => encoder,
            Self::Lzma(encoder) => encoder,
        }
    }

    pub fn finish(self) -> io::Result<File> {
        match self {
            Self::Plain(file) => Ok(file),
            Self::Gzip(encoder) => encoder.finish(),
            Self::Xz(encoder) => encoder.finish(),
            Self::Bzip2(encoder) => encoder.finish(),
            Self::Lzma(encoder) => encoder.finish(),
        }
    }
}

impl Write for Encoder {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.stream().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.stream().flush()
    }
}
