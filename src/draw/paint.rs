//! How each colour looks. Hue is never the only clue: every token carries a label.

use unicode_width::UnicodeWidthStr;

use crate::instance::{Colour, Instance};

type Rgb = [u8; 3];

/// Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
const OKABE_ITO: [(&str, Rgb); 7] = [
    ("orange", [0xe6, 0x9f, 0x00]),
    ("cyan", [0x56, 0xb4, 0xe9]),
    ("green", [0x00, 0x9e, 0x73]),
    ("yellow", [0xf0, 0xe4, 0x42]),
    ("blue", [0x00, 0x72, 0xb2]),
    ("red", [0xd5, 0x5e, 0x00]),
    ("purple", [0xcc, 0x79, 0xa7]),
];

/// For more colours than that, a ramp after viridis, whose lightness rises evenly.
const RAMP: [Rgb; 5] = [
    [0x44, 0x01, 0x54],
    [0x3b, 0x52, 0x8b],
    [0x21, 0x91, 0x8c],
    [0x5e, 0xc9, 0x62],
    [0xfd, 0xe7, 0x25],
];

/// The widest name that is still readable on a token.
const WIDEST_LABEL: usize = 6;

pub(super) struct Paints<'a> {
    instance: &'a Instance,
    fills: Vec<Rgb>,
    /// Whether tokens carry numbers, which a legend explains, in place of names.
    pub(super) numbered: bool,
}

impl<'a> Paints<'a> {
    pub(super) fn new(instance: &'a Instance) -> Self {
        let mut names = instance
            .colours()
            .map(|colour| instance.colour_name(colour));
        let numbered = names.any(|name| !(1..=WIDEST_LABEL).contains(&name.trim().width()));
        Self {
            instance,
            fills: fills(instance),
            numbered,
        }
    }

    pub(super) fn name(&self, colour: Colour) -> String {
        legible(self.instance.colour_name(colour))
    }

    pub(super) fn label(&self, colour: Colour) -> String {
        if self.numbered {
            colour.index().to_string()
        } else {
            self.name(colour)
        }
    }

    pub(super) fn fill(&self, colour: Colour) -> String {
        let [red, green, blue] = self.rgb(colour);
        format!("#{red:02x}{green:02x}{blue:02x}")
    }

    /// The colour of the label on that fill.
    pub(super) fn ink(&self, colour: Colour) -> &'static str {
        let [red, green, blue] = self.rgb(colour).map(f64::from);
        if 0.2126 * red + 0.7152 * green + 0.0722 * blue > 125.0 {
            "#000"
        } else {
            "#fff"
        }
    }

    fn rgb(&self, colour: Colour) -> Rgb {
        self.fills[colour.index() - 1]
    }
}

/// A name, shortened, without the characters that XML forbids.
pub(super) fn legible(name: &str) -> String {
    const LONGEST: usize = 40;
    let shown = |(index, c): (usize, char)| match c {
        _ if index == LONGEST => '…',
        _ if c.is_whitespace() => ' ',
        '\0'..' ' | '\u{fffe}' | '\u{ffff}' => char::REPLACEMENT_CHARACTER,
        _ => c,
    };
    name.chars()
        .take(LONGEST + 1)
        .enumerate()
        .map(shown)
        .collect()
}

/// A fill for each real colour. One that is called "red" had better look red.
fn fills(instance: &Instance) -> Vec<Rgb> {
    let colours = instance.colours().skip(1);
    let count = colours.len();
    if count > OKABE_ITO.len() {
        return (0..count)
            .map(|index| ramp(index as f64 / (count - 1) as f64))
            .collect();
    }
    let mut free = OKABE_ITO.to_vec();
    let named: Vec<Option<Rgb>> = colours
        .map(|colour| {
            let name = instance.colour_name(colour);
            let position = free
                .iter()
                .position(|(hue, _)| hue.eq_ignore_ascii_case(name))?;
            Some(free.remove(position).1)
        })
        .collect();
    named
        .into_iter()
        .map(|fill| fill.unwrap_or_else(|| free.remove(0).1))
        .collect()
}

fn ramp(fraction: f64) -> Rgb {
    let along = fraction * (RAMP.len() - 1) as f64;
    let stop = (along as usize).min(RAMP.len() - 2);
    [0, 1, 2].map(|channel| {
        let [from, to] = [stop, stop + 1].map(|stop| f64::from(RAMP[stop][channel]));
        (from + (to - from) * (along - stop as f64)).round() as u8
    })
}
