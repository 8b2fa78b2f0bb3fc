//! The header that tells a file from any other, and a whole one from a damaged one.
//!
//! ```text
//! | magic: 8 bytes | version: 4 | size of the body: 8 | CRC-32 of the body: 4 | body |
//! ```
//!
//! Numbers here have their lowest byte first. Every later version begins with the first two fields.

use std::borrow::Cow;

use super::coding::Coded;
use super::module::Module;
use crate::refusal::{Refusal, Result, require};

/// The version that is written. Files of this and every earlier one are read.
pub const VERSION: u32 = 2;
/// The size of the header.
pub const HEADER_BYTES: usize = 24;

/// What a body of version 1 lacks: the tables that have since been added at the end, each empty.
const LATER_TABLES: &[u8] = &[0, 0];

/// No text begins so, and a transfer that takes the file for text changes it.
const MAGIC: [u8; 8] = *b"\x89XBC\r\n\x1a\n";

/// Whether `bytes` are meant as a bytecode file, though they may be cut short or damaged.
pub fn resembles(bytes: &[u8]) -> bool {
    let agreeing = bytes.iter().zip(MAGIC).filter(|&(&found, wanted)| found == wanted).count();
    agreeing >= MAGIC.len() - 1 || bytes.starts_with(&MAGIC[..4]) || is_cut_in_magic(bytes)
}

fn is_cut_in_magic(bytes: &[u8]) -> bool {
    !bytes.is_empty() && MAGIC.starts_with(bytes)
}

/// The file that has `body`.
pub fn seal(body: &[u8]) -> Vec<u8> {
    let (size, checksum) = (body.len() as u64, crc32fast::hash(body));
    [&MAGIC[..], &VERSION.to_le_bytes(), &size.to_le_bytes(), &checksum.to_le_bytes(), body]
        .concat()
}

/// The body of a file that is whole, as the latest version has it.
fn unseal(file: &[u8]) -> Result<Cow<'_, [u8]>> {
    if !file.starts_with(&MAGIC) && !MAGIC.starts_with(file) {
        return Err(Refusal::NotBytecode);
    }
    let truncated = |expected| Refusal::Truncated { found: file.len(), expected };
    let rest = file.get(MAGIC.len()..).unwrap_or_default();
    let (version, rest) = rest.split_first_chunk().ok_or(truncated(None))?;
    let version = u32::from_le_bytes(*version);
    match version {
        found if found > VERSION => return Err(Refusal::Newer { found, known: VERSION }),
        found => require(found > 0, "there is no version 0")?,
    }
    let (size, rest) = rest.split_first_chunk().ok_or(truncated(None))?;
    let (checksum, body) = rest.split_first_chunk().ok_or(truncated(None))?;
    let size = u64::from_le_bytes(*size);
    let is_intact = crc32fast::hash(body) == u32::from_le_bytes(*checksum);
    if size > body.len() as u64 && !is_intact {
        return Err(truncated(Some(size.saturating_add(HEADER_BYTES as u64))));
    }
    require(size == body.len() as u64, "its size is not what its header says")?;
    require(is_intact, "its checksum does not match")?;
    Ok(if version == 1 { [body, LATER_TABLES].concat().into() } else { body.into() })
}

impl Module {
    /// The bytes of its file.
    pub fn to_file(&self) -> Vec<u8> {
        let mut body = Vec::new();
        self.write(&mut body);
        seal(&body)
    }

    /// What a file holds. Whether that makes sense is for the loader to say.
    pub fn from_file(file: &[u8]) -> Result<Module> {
        let body = unseal(file)?;
        let mut body = &*body;
        let module = Module::read(&mut body)?;
        require(body.is_empty(), "something follows its last table").and(Ok(module))
    }
}
