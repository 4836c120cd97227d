//! Weights as they are written: with all their digits, and with a point or a comma.

use crate::instance::Decimal;

/// No float needs more significant digits.
const FLOAT_DIGITS: usize = 17;

pub(super) fn parse(text: &str) -> Result<Decimal, &'static str> {
    if text.contains(',') {
        return parse(&text.replace(',', "."));
    }
    match long_float(text) {
        Some(float) => format!("{float:e}").parse(),
        None => text.parse(),
    }
}

/// The float that `text` prints with needless digits, as NumPy's `1.000000000000000056e-01` does 0.1.
fn long_float(text: &str) -> Option<f64> {
    if text.len() <= FLOAT_DIGITS || !text.contains('.') {
        return None;
    }
    let digits = significant_digits(text);
    if digits.len() <= FLOAT_DIGITS || digits.len() > Decimal::MOST_PLACES as usize {
        return None;
    }
    let float: f64 = text.parse().ok()?;
    let printed = format!("{float:.*e}", digits.len() - 1);
    (significant_digits(&printed) == digits).then_some(float)
}

fn significant_digits(text: &str) -> Vec<u8> {
    let mantissa = text.split(['e', 'E']).next().unwrap_or(text);
    let digits = mantissa.bytes().filter(u8::is_ascii_digit);
    digits.skip_while(|&digit| digit == b'0').collect()
}

/// The position of a number whose point or comma could mark thousands, if the others leave that
/// open, and what to say of it. `separator` is between the cells of their table, if there is one.
pub(super) fn doubtful_mark(
    numbers: &[&str],
    separator: Option<char>,
) -> Option<(usize, &'static str)> {
    const BOTH: &str =
        "the weights have both points and commas, and one of them could mark thousands";
    const EITHER: &str =
        "its mark could be for decimals or thousands, so remove it or add a fourth decimal";
    let has_mark = |number: &&str| number.contains(['.', ',']);
    let first = numbers.iter().position(has_mark)?;
    let has_comma = numbers[first].contains(',');
    let other_mark = if has_comma { '.' } else { ',' };
    if let Some(other) = numbers.iter().position(|it| it.contains(other_mark)) {
        return Some((other, BOTH));
    }
    let mut marked = numbers.iter().copied().filter(has_mark);
    if !marked.clone().all(could_be_thousands) {
        return None;
    }
    let has_whole = !numbers.iter().all(has_mark);
    let is_doubtful = match separator {
        _ if has_comma => true,
        // Spreadsheets write semicolons just where the comma marks decimals.
        Some(';') => true,
        Some('\t' | '|') => has_whole,
        // A program that pads 1.2 to `1.200` would pad 950 too.
        Some(' ') => has_whole && marked.any(|number| number.ends_with('0')),
        _ => false,
    };
    is_doubtful.then_some((first, EITHER))
}

fn could_be_thousands(number: &str) -> bool {
    number.split_once(['.', ',']).is_some_and(|(whole, rest)| {
        let is_group = rest.len() == 3 && rest.bytes().all(|byte| byte.is_ascii_digit());
        is_group && (1..=3).contains(&whole.len()) && !whole.starts_with('0')
    })
}

/// Whether two weights differ by no more than a few operations on floats make them.
pub(super) fn agree(one: Decimal, other: Decimal) -> bool {
    const NOISE: u64 = 1_000_000_000_000;
    let least = one.min(other);
    (one.max(other) - least) * NOISE <= least
}
