//! Printing a literal in a few instructions, with no branch on its length.

use crate::Lit;

/// Room for a sign, ten digits and a space, and for the overhang of an eight-byte store.
pub(crate) const SLOT: usize = 16;

const ASCII_ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);
const EIGHT_DIGITS: u32 = 100_000_000;

/// The four digits of each number below 10 000, one to a byte, the first in the lowest.
static QUADS: [u32; 10_000] = {
    let mut quads = [0; 10_000];
    let mut n = 0;
    while n < 10_000 {
        quads[n as usize] = (n / 1000) | (n / 100 % 10) << 8 | (n / 10 % 10) << 16 | (n % 10) << 24;
        n += 1;
    }
    quads
};

/// Writes `lit` and a space at the start of `slot`, and returns their length.
/// The bytes after them are overwritten with rubbish.
#[inline(always)]
pub(crate) fn put_lit(slot: &mut [u8; SLOT], lit: Lit) -> usize {
    let number = lit.to_dimacs().unsigned_abs();
    slot[0] = b'-';
    let mut len = usize::from(!lit.is_positive());
    if number < EIGHT_DIGITS {
        len += put_trimmed(slot, len, number);
    } else {
        len += put_trimmed(slot, len, number / EIGHT_DIGITS);
        put_eight(slot, len, eight_digits(number % EIGHT_DIGITS));
        len += 8;
    }
    slot[len] = b' ';
    len + 1
}

/// Writes a positive number of up to eight digits, and returns how many it has.
#[inline(always)]
fn put_trimmed(slot: &mut [u8; SLOT], at: usize, number: u32) -> usize {
    let digits = eight_digits(number);
    let zeros = digits.trailing_zeros() as usize / 8 % 8;
    put_eight(slot, at, digits >> (8 * zeros));
    8 - zeros
}

#[inline(always)]
fn put_eight(slot: &mut [u8; SLOT], at: usize, digits: u64) {
    slot[at..at + 8].copy_from_slice(&(digits | ASCII_ZEROS).to_le_bytes());
}

#[inline(always)]
fn eight_digits(number: u32) -> u64 {
    let (high, low) = (number / 10_000, number % 10_000);
    u64::from(QUADS[high as usize]) | u64::from(QUADS[low as usize]) << 32
}
