//! The largest input that is read. `docs/formats.md` states the same figures.

use super::error::Fault;

/// Of an instance's or map's text, after decompression, and of one step of a plan. The largest
/// graph fits in every format.
pub const MAX_BYTES: u64 = 512 << 20;
/// A 2048×2048 map.
pub(crate) const MAX_VERTICES: usize = 1 << 22;
/// As listed, with repeats.
pub(crate) const MAX_EDGES: usize = 1 << 24;

/// What to say of `what`, which is longer than [`MAX_BYTES`].
pub(crate) fn too_long(what: &str) -> String {
    format!("{what} is past the limit of {} MiB", MAX_BYTES >> 20)
}

/// Passes `count` of `things`, found `at` a place, if it is within `limit`.
pub(crate) fn within<'a>(
    limit: usize,
    things: &str,
    count: u64,
    at: &'a str,
) -> Result<usize, Fault<'a>> {
    match usize::try_from(count) {
        Ok(count) if count <= limit => Ok(count),
        _ => Err(Fault::at(
            at,
            format!("{count} {things} are past the limit of {limit}"),
        )),
    }
}
