//! Lists, tuples and dictionaries as Python, NumPy and R print them.

use std::borrow::Cow;

use super::error::Fault;
use super::limits::{MAX_EDGES, within};
use super::syntax::{is_blank, lines, unquoted};

/// The characters of `text` outside quotes and brackets, with their offsets. A quote or bracket
/// that is never closed is a character like any other, as in `O'Hare`.
pub(crate) fn outside(text: &str) -> impl Iterator<Item = (usize, char)> {
    marks(text, false)
}

/// The same. With `has_comments`, a comment shows only as its `#`.
fn marks(text: &str, has_comments: bool) -> impl Iterator<Item = (usize, char)> {
    let mut next = 0;
    let mut is_broken = false;
    std::iter::from_fn(move || {
        let at = next;
        // Most of a large file is digits.
        if let digit @ b'0'..=b'9' = *text.as_bytes().get(at)? {
            next += 1;
            return Some((at, digit.into()));
        }
        let c = text[at..].chars().next()?;
        next += c.len_utf8();
        if c == '#' && has_comments && text[..at].chars().next_back().is_none_or(ends_item) {
            next = text[at..].find('\n').map_or(text.len(), |end| at + end);
        } else if !is_broken && (matches!(c, '(' | '[' | '{') || opens_quote(text, at)) {
            match group_length(&text[at..]) {
                Some(length) => next = at + length,
                // Looking for an end again and again would take quadratic time.
                None => is_broken = true,
            }
        }
        Some((at, c))
    })
}

fn ends_item(c: char) -> bool {
    is_blank(c) || matches!(c, ',' | ';' | ':')
}

fn opens_quote(text: &str, at: usize) -> bool {
    let bytes = text.as_bytes();
    matches!(bytes[at], b'"' | b'\'') && (at == 0 || b" \t\n,;:|([{".contains(&bytes[at - 1]))
}

/// The length of the quoted or bracketed text that `text` begins with, if that is closed.
pub(crate) fn group_length(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    let mut quote = None;
    let mut bytes = text.bytes().enumerate().peekable();
    while let Some((at, byte)) = bytes.next() {
        match (quote, byte) {
            (Some(_), b'\\') => drop(bytes.next()),
            (Some(open), _) if byte == open => {
                // CSV doubles a quote within quotes.
                quote = bytes.next_if(|next| next.1 == open).map(|_| open);
            }
            (Some(_), _) => {}
            (None, b'(' | b'[' | b'{') => depth += 1,
            (None, b')' | b']' | b'}') => depth -= 1,
            (None, _) => quote = opens_quote(text, at).then_some(byte),
        }
        if depth == 0 && quote.is_none() {
            return Some(at + 1);
        }
    }
    None
}

/// The pieces of `text` between separators that are [`outside`]. None is empty.
pub(crate) fn split(text: &str, separates: impl Fn(char) -> bool) -> impl Iterator<Item = &str> {
    let cuts = outside(text).filter(move |&(_, c)| separates(c));
    let mut start = 0;
    let piece = move |(end, c): (usize, char)| {
        let piece = &text[start..end];
        start = end + c.len_utf8();
        piece
    };
    let pieces = cuts.chain([(text.len(), ' ')]).map(piece);
    pieces.filter(|piece| !piece.is_empty())
}

/// The items between commas, semicolons or blanks, without `#` comments. A `:` is an item too.
pub(crate) fn items(text: &str) -> impl Iterator<Item = &str> {
    let mut marks = marks(text, true).peekable();
    std::iter::from_fn(move || {
        let (start, first) = marks.find(|&(_, c)| c == ':' || !ends_item(c))?;
        while first != ':' && marks.next_if(|&(_, c)| !ends_item(c)).is_some() {}
        Some(&text[start..marks.peek().map_or(text.len(), |&(at, _)| at)])
    })
    .filter(|item| !item.starts_with('#'))
}

/// What is between the brackets, if they enclose all of `item`.
pub(crate) fn inside(item: &str) -> Option<&str> {
    let brackets = [('(', ')'), ('[', ']'), ('{', '}')];
    let strip = |(open, close)| item.strip_prefix(open)?.strip_suffix(close);
    let inside = brackets.into_iter().find_map(strip)?;
    (group_length(item) == Some(item.len())).then_some(inside)
}

/// The text of an item. JSON's strings come before CSV's, since plans print names so.
pub(crate) fn text(item: &str) -> Cow<'_, str> {
    let has_escape = item.starts_with('"') && item.contains('\\');
    match has_escape.then(|| serde_json::from_str::<String>(item)) {
        Some(Ok(text)) => text.into(),
        _ => unquoted(item),
    }
}

/// The keys and values of `cell`, if it is a dictionary. It may be in the quotes of CSV.
pub(crate) fn dictionary(cell: &str) -> Option<impl Iterator<Item = (Cow<'_, str>, &str)>> {
    let inside = cell
        .trim_matches('"')
        .strip_prefix('{')?
        .strip_suffix('}')?;
    let mut items = items(inside).peekable();
    Some(std::iter::from_fn(move || {
        loop {
            let key = items.next()?;
            if items.next_if_eq(&":").is_some() {
                let key = key
                    .strip_prefix("\"\"")
                    .map_or(key, |key| key.trim_matches('"'));
                return Some((text(key), items.next()?));
            }
        }
    }))
}

/// `text` without the comments above it, and without the `edges =`, `array(…)` or `EdgeList`
/// around a list.
pub(crate) fn bare(text: &str) -> &str {
    let mut text = text.trim_matches(is_blank);
    while text.starts_with('#') {
        let rest = text.split_once('\n').unwrap_or_default().1;
        text = rest.trim_start_matches(is_blank);
    }
    let in_name = |c: char| c.is_ascii_alphabetic() || matches!(c, '_' | '.');
    let value = text.trim_start_matches(in_name).trim_start();
    // `V =` opens a `.tok` file.
    if let Some(value) = value.strip_prefix('=').map(str::trim_start)
        && !text.starts_with(['V', 'v'])
        && inside(value.trim_start_matches(in_name)).is_some()
    {
        text = value;
    }
    let call = text.trim_start_matches(in_name);
    let name = &text[..text.len() - call.len()];
    if name.is_empty() {
        return text;
    }
    match inside(call) {
        Some(arguments) if call.starts_with("([") => items(arguments).next().unwrap_or(text),
        Some(_) if name == "c" || name.ends_with("List") => call,
        _ => text,
    }
}

/// The items of the one list that `text` is, or else those of `text` itself.
pub(crate) fn list(text: &str) -> Result<Vec<&str>, Fault<'_>> {
    let mut found = Vec::new();
    let only = items(text).next().filter(|_| items(text).nth(1).is_none());
    for item in items(only.and_then(inside).unwrap_or(text)) {
        if item.starts_with(['(', '[', '{']) && group_length(item).is_none() {
            return Err(Fault::at(item, format!("this `{item:.1}` is not closed")));
        }
        within(MAX_EDGES, "entries", found.len() as u64, item)?;
        found.push(item);
    }
    Ok(found)
}

/// Whether `text` is a list of tuples, and not a table whose vertices are coordinates.
pub(crate) fn is_list_of_tuples(text: &str) -> bool {
    let mut lines = lines(text);
    let first = lines.next().unwrap_or_default();
    let is_tuple = |item: &str| item.starts_with(['(', '[']);
    first.starts_with(['(', '[', '{'])
        && (group_length(first).is_none()
            || (items(first).count() == 1 && outside(first).all(|(_, c)| c != '|'))
            || (lines.next().is_none() && items(first).count() > 2 && items(first).all(is_tuple)))
}
