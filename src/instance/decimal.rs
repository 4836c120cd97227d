//! Decimal numbers, which weights and their sums are in a user's files.

use std::cmp::Ordering;
use std::fmt;
use std::iter::Sum;
use std::ops::{Add, Mul, Sub};
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::value::RawValue;

/// An exact number from 0, such as `3`, `1.75` or `2e-3`, of up to 38 digits. Arithmetic saturates.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Decimal {
    digits: u128,
    /// How many of the digits follow the point. The last of those is not 0.
    places: u32,
}

impl Decimal {
    pub(crate) const ZERO: Self = Self::new(0, 0);
    /// The least float has about as many.
    pub(crate) const MOST_PLACES: u32 = 400;

    pub(crate) const fn new(mut digits: u128, mut places: u32) -> Self {
        while places > 0 && digits.is_multiple_of(10) {
            digits /= 10;
            places -= 1;
        }
        Self { digits, places }
    }

    /// Its value, if that is a whole number below 2⁶⁴.
    pub fn whole(self) -> Option<u64> {
        self.digits.try_into().ok().filter(|_| self.places == 0)
    }

    /// The nearest float.
    pub fn to_f64(self) -> f64 {
        self.to_string().parse().unwrap_or_default()
    }

    pub(crate) fn places(self) -> u32 {
        self.places
    }

    /// Its digits when it is written with so many `places`, which are no fewer than its own.
    pub(crate) fn digits_at(self, places: u32) -> u128 {
        let factor = 10_u128.saturating_pow(places - self.places);
        self.digits.saturating_mul(factor)
    }

    /// The digits of both, and the places at which they are written.
    fn aligned(self, other: Self) -> (u128, u128, u32) {
        let places = self.places.max(other.places);
        (self.digits_at(places), other.digits_at(places), places)
    }

    /// How many whole times it holds `unit`, which is not 0.
    pub(crate) fn count_of(self, unit: Self) -> u64 {
        let (digits, unit, _) = self.aligned(unit);
        (digits / unit).try_into().unwrap_or(u64::MAX)
    }

    /// The nearest multiple of `unit`, which is not 0. A half goes up.
    pub(crate) fn rounded_to(self, unit: Self) -> Self {
        let (digits, unit, places) = self.aligned(unit);
        Self::new(digits.saturating_add(unit / 2) / unit * unit, places)
    }
}

impl From<u64> for Decimal {
    fn from(whole: u64) -> Self {
        Self::new(whole.into(), 0)
    }
}

impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        // Only the one with fewer places can saturate, and then it is the greater.
        let (own, others, _) = self.aligned(*other);
        own.cmp(&others).then(other.places.cmp(&self.places))
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Add for Decimal {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (own, others, places) = self.aligned(other);
        Self::new(own.saturating_add(others), places)
    }
}

impl Sub for Decimal {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        let (own, others, places) = self.aligned(other);
        Self::new(own.saturating_sub(others), places)
    }
}

impl Mul<u64> for Decimal {
    type Output = Self;

    fn mul(self, times: u64) -> Self {
        Self::new(self.digits.saturating_mul(times.into()), self.places)
    }
}

impl Sum for Decimal {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}

impl FromStr for Decimal {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        const NO_NUMBER: &str = "it is not a number";
        const TOO_LONG: &str = "it has too many digits";
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let exponent: i32 = exponent.parse().map_err(|_| NO_NUMBER)?;
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = [whole, fraction].concat();
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(NO_NUMBER);
        }
        let significant = digits.trim_end_matches('0');
        if significant.is_empty() {
            return Ok(Self::ZERO);
        } else if text.starts_with('-') {
            return Err("it is negative");
        }
        let places = significant.len() as i64 - whole.len() as i64 - i64::from(exponent);
        if places.abs() > Self::MOST_PLACES.into() {
            return Err(TOO_LONG);
        }
        let significant: u128 = significant.parse().map_err(|_| TOO_LONG)?;
        let zeros = 10_u128.checked_pow((-places).max(0) as u32);
        let digits = zeros.and_then(|zeros| significant.checked_mul(zeros));
        Ok(Self::new(digits.ok_or(TOO_LONG)?, places.max(0) as u32))
    }
}

impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let places = self.places as usize;
        let mut text = format!("{:0>1$}", self.digits, places + 1);
        if places > 0 {
            text.insert(text.len() - places, '.');
        }
        f.pad(&text)
    }
}

/// As a JSON number with all its digits.
impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let number = RawValue::from_string(self.to_string()).map_err(ser::Error::custom)?;
        number.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        let number = Box::<RawValue>::deserialize(json)?;
        let number = number.get();
        let refuse = |cause| de::Error::custom(format_args!("{number:.40} is no cost: {cause}"));
        number.parse().map_err(refuse)
    }
}

#[test]
fn decimals_are_exact() {
    let thousandth = Decimal::new(1, 3);
    for (text, shown, thousandths) in [
        ("3", "3", 3000),
        ("1.750", "1.75", 1750),
        ("2e-3", "0.002", 2),
        (".1", "0.1", 100),
        ("1.5E2", "150", 150_000),
        ("1200e-3", "1.2", 1200),
        ("-0.0", "0", 0),
        ("0.0019", "0.0019", 1),
        ("7.1234567890123456789", "7.1234567890123456789", 7123),
    ] {
        let number: Decimal = text.parse().unwrap();
        assert_eq!(number.to_string(), shown);
        assert_eq!(number.count_of(thousandth), thousandths);
        assert_eq!(serde_json::to_string(&number).unwrap(), shown);
        assert_eq!(serde_json::from_str::<Decimal>(shown).unwrap(), number);
    }
    for text in ["", ".", "x", "NaN", "inf", "-1", "1e40", "1e-999", "1,5"] {
        assert!(text.parse::<Decimal>().is_err(), "{text}");
    }
}

#[test]
fn decimals_add_round_and_compare_by_value() {
    let number = |text: &str| text.parse::<Decimal>().unwrap();
    assert_eq!(number("0.1") + number("0.2"), number("0.3"));
    assert_eq!(number("1.4") * 3 - number("0.2"), number("4"));
    assert_eq!(number("1.125").rounded_to(number("0.25")), number("1.25"));
    assert_eq!(number("1.12").rounded_to(number("0.25")), number("1"));
    let ascending = ["0", "1e-300", "0.09", "0.1", "2", "1e30"].map(number);
    assert!(ascending.is_sorted_by(|a, b| a < b));
}
