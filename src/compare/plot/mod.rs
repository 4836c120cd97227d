//! Plots of a sweep, as SVG, and what they have in common.

mod cactus;
mod scatter;

use std::fmt::Display;
use std::ops::Range;

use plotters::coord::Shift;
use plotters::prelude::*;

use crate::error::Error;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// Okabe and Ito's colours, which colour-blind readers can tell apart, less the faint yellow.
const COLOURS: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];

/// Their number shares no factor with that of the colours, so 63 configurations all look different.
const MARKERS: [&[(i32, i32)]; 9] = [
    &[(-3, -3), (3, -3), (3, 3), (-3, 3)],
    &[(0, -4), (4, 3), (-4, 3)],
    &[(0, -4), (4, 0), (0, 4), (-4, 0)],
    &[(0, 4), (4, -3), (-4, -3)],
    &[(-4, -4), (4, -4), (-4, 4), (4, 4)],
    &[(-4, 0), (3, 4), (3, -4)],
    &[(-4, -4), (-4, 4), (4, -4), (4, 4)],
    &[(4, 0), (-3, 4), (-3, -4)],
    &[(-2, -5), (2, -5), (2, 5), (-2, 5)],
];

const FONT: &str = "sans-serif";

/// The lowest foot of a logarithmic axis. Starting a process takes about this long.
const LEAST_SECONDS: f64 = 1e-3;

fn svg(size: (u32, u32), draw: impl FnOnce(&Area) -> Drawn) -> Result<String, Error> {
    let mut text = String::new();
    let root = SVGBackend::with_string(&mut text, size).into_drawing_area();
    let drawn = (root.fill(&WHITE))
        .and_then(|()| draw(&root))
        .and_then(|()| root.present());
    drop(root);
    drawn.map_err(undrawable)?;
    Ok(text)
}

/// Around the `times`, and over two powers of ten at least, so that the axis has labels.
fn time_axis(times: impl Iterator<Item = f64> + Clone) -> Range<f64> {
    let least = times.clone().reduce(f64::min).unwrap_or(0.0);
    let foot = 10_f64.powf(least.clamp(LEAST_SECONDS, 1e6).log10().floor());
    0.9 * foot..1.3 * times.fold(10.0 * foot, f64::max).min(1e9)
}

fn seconds_label(seconds: &f64) -> String {
    format!("{}", (seconds * 1e3).round() / 1e3)
}

fn undrawable(cause: impl Display) -> Error {
    Error::failed(format!("cannot draw the plot: {cause}"))
}
