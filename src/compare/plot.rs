//! Cactus plots: for each configuration, the times of its solved runs in rising order.

use plotters::coord::Shift;
use plotters::prelude::*;

use super::ranking::{Entry, Ranking, printable};
use super::row::{Names, Row};
use super::{CompareError, Results};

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
const CHART_WIDTH: u32 = 640;
const CHART_HEIGHT: u32 = 400;
const LEGEND_TOP: u32 = 44;
const LEGEND_LINE: u32 = 18;
const LEGEND_INDENT: u32 = 36;
const LETTER_WIDTH: u32 = 8;
const MARKERS_PER_LINE: usize = 20;
/// The foot of the logarithmic axis. Starting a process takes about this long.
const LEAST_SECONDS: f64 = 1e-3;

impl Results {
    /// An SVG picture with a cactus plot for each kind of query.
    ///
    /// # Errors
    /// No run was timed.
    pub fn plot(&self) -> Result<String, CompareError> {
        let mut rankings = self.rankings();
        rankings.retain(|ranking| ranking.entries.iter().all(|entry| entry.par2().is_some()));
        if rankings.is_empty() {
            return Err(CompareError::Plot("no run was timed".to_owned()));
        }
        let mut svg = String::new();
        draw(&rankings, &mut svg).map_err(|error| CompareError::Plot(error.to_string()))?;
        Ok(svg)
    }
}

fn draw(rankings: &[Ranking], svg: &mut String) -> Drawn {
    // A configuration keeps its look from one plot to the next.
    let mut looks: Vec<Names> = (rankings.iter())
        .flat_map(|ranking| ranking.entries.iter().map(|entry| entry.names))
        .collect();
    looks.sort();
    looks.dedup();

    let letters = rankings
        .iter()
        .flat_map(labels)
        .map(|label| label.chars().count());
    let width = CHART_WIDTH + LEGEND_INDENT + LETTER_WIDTH * letters.max().unwrap_or(0) as u32;
    let height = CHART_HEIGHT.max(LEGEND_TOP + LEGEND_LINE * (looks.len() as u32 + 1));
    let root =
        SVGBackend::with_string(svg, (width, height * rankings.len() as u32)).into_drawing_area();
    root.fill(&WHITE)?;
    for (ranking, area) in rankings.iter().zip(root.split_evenly((rankings.len(), 1))) {
        draw_ranking(ranking, &looks, &area)?;
    }
    root.present()
}

fn labels(ranking: &Ranking) -> Vec<String> {
    let axes = ranking.varying_axes();
    let label = |entry: &Entry| {
        let names: Vec<&str> = axes.iter().filter_map(|&axis| entry.names[axis]).collect();
        format!(
            "{} ({})",
            printable(&names.join(" ")),
            entry.solved().count()
        )
    };
    ranking.entries.iter().map(label).collect()
}

fn draw_ranking(ranking: &Ranking, looks: &[Names], area: &Area) -> Drawn {
    let (plot, legend) = area.split_horizontally(CHART_WIDTH);
    let entries = &ranking.entries;
    let runs = entries
        .iter()
        .map(|entry| entry.rows.len())
        .max()
        .unwrap_or(0);
    let slowest = entries.iter().flat_map(Entry::solved).map(Row::seconds);
    let top = 1.3 * slowest.fold(10.0 * LEAST_SECONDS, f64::max).min(1e9);
    let mut chart = ChartBuilder::on(&plot)
        .caption(&ranking.title, (FONT, 20))
        .margin(14)
        .x_label_area_size(44)
        .y_label_area_size(62)
        .build_cartesian_2d(0..runs, (LEAST_SECONDS..top).log_scale())?;
    chart
        .configure_mesh()
        .x_desc(format!("runs solved, of {runs}"))
        .y_desc("seconds for each")
        .y_label_formatter(&|seconds| format!("{}", (seconds * 1e3).round() / 1e3))
        .label_style((FONT, 15))
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.1))
        .draw()?;

    for (rank, (entry, label)) in entries.iter().zip(labels(ranking)).enumerate() {
        let look = looks.partition_point(|names| *names < entry.names);
        let colour = COLOURS[look % COLOURS.len()];
        let marker = || Polygon::new(MARKERS[look % MARKERS.len()], colour.filled());

        let mut times: Vec<f64> = entry
            .solved()
            .map(|row| row.seconds().max(LEAST_SECONDS))
            .collect();
        times.sort_by(f64::total_cmp);
        let points: Vec<(usize, f64)> = (1..).zip(times).collect();
        chart.draw_series(LineSeries::new(points.clone(), colour.stroke_width(2)))?;
        let marked = points.iter().rev().step_by(runs.div_ceil(MARKERS_PER_LINE));
        chart.draw_series(marked.map(|&point| EmptyElement::at(point) + marker()))?;

        let y = (LEGEND_TOP + LEGEND_LINE * rank as u32) as i32;
        legend.draw(
            &(EmptyElement::at((14, y))
                + PathElement::new([(-12, 0), (12, 0)], colour.stroke_width(2))
                + marker()
                + Text::new(label, (LEGEND_INDENT as i32 - 16, -5), (FONT, 15))),
        )?;
    }
    Ok(())
}
