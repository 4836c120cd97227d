//! Scatter plots: the times of two configurations against each other, run by run.

use std::collections::BTreeMap;

use plotters::prelude::*;

use super::{
    Area, COLOURS, Drawn, FONT, LEAST_SECONDS, MARKERS, seconds_label, svg, time_axis, undrawable,
};
use crate::compare::Results;
use crate::compare::ranking::{Entry, Ranking, title};
use crate::compare::row::Row;
use crate::error::Error;

const WIDTH: u32 = 560;
const HEIGHT: u32 = 590;
const LEGEND_LINE: u32 = 20;
/// The lines beside the diagonal mark this ratio.
const GUIDE: f64 = 2.0;

/// The points of each kind of query, by its title.
type Series = BTreeMap<String, Vec<(f64, f64)>>;

impl Results {
    /// An SVG scatter plot of two configurations, each named by enough of its words to tell it
    /// from the rest. By default they are the best two with different formulas.
    ///
    /// # Errors
    /// There are no two timed configurations, or a name does not fit exactly one.
    pub fn scatter(&self, pair: Option<[&str; 2]>) -> Result<String, Error> {
        let mut rankings = self.all_rankings();
        rankings.retain(|ranking| ranking.is_timed() && ranking.entries.len() > 1);
        let too_few = || undrawable("a scatter plot needs two timed configurations");
        let ranking = rankings.last().ok_or_else(too_few)?;
        let entries = &ranking.entries;
        let [x, y] = match pair {
            Some([x, y]) => [find(ranking, x)?, find(ranking, y)?],
            None => {
                let next = entries
                    .iter()
                    .find(|entry| !ranking.are_twins(entry, &entries[0]));
                [&entries[0], next.unwrap_or(&entries[1])]
            }
        };
        let limit = x.rows[0].timeout_seconds.unwrap_or_default();
        let time = |row: &Row| {
            if row.is_solved() {
                ranking.by.seconds(row).max(LEAST_SECONDS)
            } else {
                limit.max(LEAST_SECONDS)
            }
        };
        let mut series = Series::new();
        for round in ranking.paired.rounds() {
            let (x, y) = (round[x.column], round[y.column]);
            let points = series.entry(title(x.query, x.bound).unwrap_or_default());
            points.or_default().push((time(x), time(y)));
        }
        let names =
            [x, y].map(|entry| format!("{} with {}", ranking.by.time_unit(), ranking.label(entry)));
        let height = HEIGHT + LEGEND_LINE * series.len() as u32;
        svg((WIDTH, height), |root| draw(&series, &names, limit, root))
    }
}

fn find<'r>(ranking: &'r Ranking, name: &str) -> Result<&'r Entry<'r>, Error> {
    let entries = &ranking.entries;
    let has_words = |entry: &&Entry| {
        name.split_whitespace()
            .all(|word| entry.names.contains(&Some(word)))
    };
    let exact = entries.iter().find(|entry| ranking.label(entry) == name);
    match (exact, &Vec::from_iter(entries.iter().filter(has_words))[..]) {
        (Some(entry), _) | (None, &[entry]) => Ok(entry),
        _ => {
            let labels: Vec<String> = entries.iter().map(|entry| ranking.label(entry)).collect();
            Err(undrawable(format!(
                "{name:?} does not name one of: {}",
                labels.join(", ")
            )))
        }
    }
}

fn draw(series: &Series, [x, y]: &[String; 2], limit: f64, root: &Area) -> Drawn {
    let (plot, legend) = root.split_vertically(HEIGHT - LEGEND_LINE);
    let axis = time_axis(series.values().flatten().flat_map(|&(x, y)| [x, y]));
    let (foot, top) = (axis.start, axis.end);
    let mut chart = ChartBuilder::on(&plot)
        .caption("Run by run", (FONT, 20))
        .margin(14)
        .x_label_area_size(44)
        .y_label_area_size(62)
        .build_cartesian_2d(axis.clone().log_scale(), axis.log_scale())?;
    chart
        .configure_mesh()
        .x_desc(x)
        .y_desc(y)
        .x_label_formatter(&seconds_label)
        .y_label_formatter(&seconds_label)
        .label_style((FONT, 15))
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.1))
        .draw()?;
    chart.draw_series(LineSeries::new([(foot, foot), (top, top)], BLACK))?;
    let guide = [(foot, foot * GUIDE), (top / GUIDE, top)];
    for line in [guide, guide.map(|(x, y)| (y, x))] {
        chart.draw_series(LineSeries::new(line, BLACK.mix(0.3)))?;
    }
    let mut key = format!("The grey lines mark a factor of {GUIDE}.");
    if (foot..top).contains(&limit) {
        let edge = [(foot, limit), (limit, limit), (limit, foot)];
        chart.draw_series(LineSeries::new(edge, RED.mix(0.5)))?;
        key += " Unsolved runs lie on the red ones.";
    }
    let line = |number: usize| LEGEND_LINE as i32 * number as i32;
    for (number, (title, points)) in series.iter().enumerate() {
        let colour = COLOURS[number % COLOURS.len()].mix(0.7);
        let marker = || Polygon::new(MARKERS[number % MARKERS.len()], colour.filled());
        chart.draw_series(
            points
                .iter()
                .map(|&point| EmptyElement::at(point) + marker()),
        )?;
        let text = Text::new(title.clone(), (12, -5), (FONT, 15));
        legend.draw(&(EmptyElement::at((80, line(number) + 5)) + marker() + text))?;
    }
    legend.draw(&Text::new(key, (76, line(series.len())), (FONT, 15)))
}
