//! Cactus plots: for each configuration, the times of its solved runs in rising order.

use plotters::prelude::*;

use super::{
    Area, COLOURS, Drawn, FONT, LEAST_SECONDS, MARKERS, seconds_label, svg, time_axis, undrawable,
};
use crate::compare::ranking::Ranking;
use crate::compare::row::{Names, Row};
use crate::compare::{RankBy, Results};
use crate::error::Error;

const CHART_WIDTH: u32 = 640;
const CHART_HEIGHT: u32 = 400;
const LEGEND_TOP: u32 = 44;
const LEGEND_LINE: u32 = 18;
const LEGEND_INDENT: u32 = 36;
const LETTER_WIDTH: u32 = 8;
const MARKERS_PER_LINE: usize = 20;
const GREY: RGBColor = RGBColor(175, 175, 175);

impl Results {
    /// An SVG picture with a cactus plot for each kind of query.
    ///
    /// # Errors
    /// No run was timed.
    pub fn plot(&self) -> Result<String, Error> {
        let mut rankings = self.rankings();
        rankings.retain(Ranking::is_timed);
        if rankings.is_empty() {
            return Err(undrawable("no run was timed"));
        }
        // A configuration keeps its look from one plot to the next.
        let mut looks: Vec<Names> = (rankings.iter())
            .flat_map(|ranking| ranking.entries.iter().map(|entry| entry.names))
            .collect();
        looks.sort();
        looks.dedup();
        let curves: Vec<Vec<Curve>> = rankings.iter().map(|each| curves(each, &looks)).collect();
        let letters = curves
            .iter()
            .flatten()
            .map(|curve| curve.label.chars().count());
        let width = CHART_WIDTH + LEGEND_INDENT + LETTER_WIDTH * letters.max().unwrap_or(0) as u32;
        let height = CHART_HEIGHT.max(LEGEND_TOP + LEGEND_LINE * (looks.len() as u32 + 2));
        svg((width, height * rankings.len() as u32), |root| {
            let areas = root.split_evenly((rankings.len(), 1));
            (0..rankings.len()).try_for_each(|i| draw(&rankings[i], &curves[i], &areas[i]))
        })
    }
}

struct Curve {
    label: String,
    times: Vec<f64>,
    /// The number of its colour and marker. The virtual best has none.
    look: Option<usize>,
}

impl Curve {
    fn new(name: &str, rows: &[&Row], by: RankBy, look: Option<usize>) -> Self {
        let solved = rows.iter().filter(|row| row.is_solved());
        let mut times: Vec<f64> = solved
            .map(|row| by.seconds(row).max(LEAST_SECONDS))
            .collect();
        times.sort_by(f64::total_cmp);
        Self {
            label: format!("{name} ({})", times.len()),
            times,
            look,
        }
    }
}

fn curves(ranking: &Ranking, looks: &[Names]) -> Vec<Curve> {
    let mut curves = Vec::new();
    if ranking.entries.len() > 1 {
        let runs = ranking.paired.virtual_best(ranking.by);
        curves.push(Curve::new("virtual best", &runs, ranking.by, None));
    }
    curves.extend(ranking.entries.iter().map(|entry| {
        let look = looks.binary_search(&entry.names).ok();
        Curve::new(&ranking.label(entry), &entry.rows, ranking.by, look)
    }));
    curves
}

fn draw(ranking: &Ranking, curves: &[Curve], area: &Area) -> Drawn {
    let (plot, legend) = area.split_horizontally(CHART_WIDTH);
    let runs = ranking.entries.iter().map(|entry| entry.rows.len());
    let runs = runs.max().unwrap_or(0);
    let times = time_axis(curves.iter().flat_map(|curve| curve.times.iter().copied()));
    let mut chart = ChartBuilder::on(&plot)
        .caption(&ranking.title, (FONT, 20))
        .margin(14)
        .x_label_area_size(44)
        .y_label_area_size(62)
        .build_cartesian_2d(0..runs, times.log_scale())?;
    chart
        .configure_mesh()
        .x_desc(format!("runs solved, of {runs}"))
        .y_desc(format!("{} for each", ranking.by.time_unit()))
        .y_label_formatter(&seconds_label)
        .label_style((FONT, 15))
        .light_line_style(TRANSPARENT)
        .bold_line_style(BLACK.mix(0.1))
        .draw()?;

    for (rank, Curve { label, times, look }) in curves.iter().enumerate() {
        let (colour, width, shape) = match look {
            Some(look) => (
                COLOURS[look % COLOURS.len()],
                2,
                MARKERS[look % MARKERS.len()],
            ),
            None => (GREY, 5, &[(0, 0); 3][..]),
        };
        let line = colour.stroke_width(width);
        let marker = || Polygon::new(shape, colour.filled());
        let points: Vec<(usize, f64)> = (1..).zip(times.iter().copied()).collect();
        chart.draw_series(LineSeries::new(points.clone(), line))?;
        let marked = points.iter().rev().step_by(runs.div_ceil(MARKERS_PER_LINE));
        let marked = marked.filter(|_| look.is_some());
        chart.draw_series(marked.map(|&point| EmptyElement::at(point) + marker()))?;

        let y = (LEGEND_TOP + LEGEND_LINE * rank as u32) as i32;
        legend.draw(
            &(EmptyElement::at((14, y))
                + PathElement::new([(-12, 0), (12, 0)], line)
                + marker()
                + Text::new(label.clone(), (LEGEND_INDENT as i32 - 16, -5), (FONT, 15))),
        )?;
    }
    Ok(())
}
