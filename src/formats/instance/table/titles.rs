//! What the titles of columns say about the two ends of an edge.

use super::cells::{Row, is_word};
use crate::formats::text::{Fault, is_number, letters};

/// What headers call the two ends, as [`letters`] or as a [`stem`].
const END_TITLES: [[&str; 2]; 11] = [
    ["source", "target"],
    ["source", "destination"],
    ["control", "target"],
    ["from", "to"],
    ["src", "dst"],
    ["src", "dest"],
    ["src", "tgt"],
    ["u", "v"],
    ["0", "1"],
    ["1", "2"],
    ["2", "3"],
];
/// More of them for a mapping. Beside edges, such columns may hold times.
const TOKEN_TITLES: [[&str; 2]; 5] = [
    ["start", "goal"],
    ["start", "end"],
    ["start", "target"],
    ["initial", "final"],
    ["old", "new"],
];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Holds {
    Edges,
    Tokens,
}

/// Whether `title` says that its column holds where tokens start (`end` 0) or where they go (1).
pub(super) fn calls_end(title: &str, end: usize) -> bool {
    let mut titles = END_TITLES.iter().chain(&TOKEN_TITLES).map(|pair| pair[end]);
    titles.any(|known| known.len() > 1 && known == stem(title))
}

/// The columns whose titles say that they are the two ends.
pub(super) fn known_ends<'a>(
    titles: Row<'_, 'a>,
    holds: Holds,
) -> Result<Option<[usize; 2]>, Fault<'a>> {
    let more: &[_] = if holds == Holds::Tokens {
        &TOKEN_TITLES
    } else {
        &[]
    };
    for key in [letters, stem] {
        let keys = Vec::from_iter(
            titles
                .iter()
                .map(|title| is_word(title).then(|| key(title))),
        );
        let column = |title: &str| keys.iter().position(|key| key.as_deref() == Some(title));
        let known = END_TITLES.iter().chain(more);
        let mut pairs = known.filter_map(|pair| Some((pair, [column(pair[0])?, column(pair[1])?])));
        let Some((pair, ends)) = pairs.next() else {
            continue;
        };
        let is_repeated = ends.iter().any(|&end| keys[end + 1..].contains(&keys[end]));
        // In `node,n1,n2`, the numbered columns are neighbours.
        let is_vertex = |title: &&str| matches!(&*letters(title), "node" | "vertex");
        let has_third = is_number(pair[0]) && titles.iter().any(is_vertex);
        if is_repeated || has_third || (*pair != END_TITLES[0] && pairs.next().is_some()) {
            let cause = "more than two columns could hold the vertices: call just the right two `source` and `target`";
            return Err(Fault::at(titles[0], cause));
        }
        return Ok(Some(ends));
    }
    Ok(None)
}

/// What tells one end's title from the other's: `from` of `FromNodeId`, and `1` of `q1` or `node_a`.
fn stem(title: &str) -> String {
    const NOUNS: [&str; 6] = ["node", "vertex", "qubit", "index", "name", "id"];
    let letters = letters(title);
    let mut stem = letters.clone();
    for noun in NOUNS {
        stem = stem.replace(noun, "");
    }
    match stem.as_bytes() {
        [b'q' | b'v' | b'n', b'0'..=b'9'] => stem[1..].to_owned(),
        b"a" if stem != letters => "1".to_owned(),
        b"b" if stem != letters => "2".to_owned(),
        _ => stem,
    }
}
