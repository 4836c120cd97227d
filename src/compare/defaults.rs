//! The choices that the user left open. A stored sweep keeps those that it began with, so that
//! the same command always means the same runs.

use super::row::{ANALYSIS, Query, Row};
use super::{Results, Shuffle, Sweep, SweepEvent};
use crate::formula::{Amo, Card, Encoding, Order};

impl Sweep {
    pub(super) fn with_defaults(
        &self,
        results: &Results,
        observer: &mut dyn FnMut(SweepEvent),
    ) -> Self {
        let mut sweep = self.clone();
        if self.shuffle == Shuffle::Auto {
            sweep.shuffle = self.default_shuffle(results, observer);
        }
        let axes = &mut sweep.axes;
        if results
            .rows()
            .any(|row| row.tool_version.starts_with("0.1."))
        {
            or(&mut axes.encodings, Encoding::Compact);
            or(&mut axes.cards, Card::Totalizer);
            or(&mut axes.amos, Amo::Commander);
        }
        // The defaults below came with the same release as the CPU times.
        if results.predate_cpu_times() {
            return sweep;
        }
        // An engine's rows have no CPU times in any release, so their formula must tell.
        let is_engine_on_auto =
            |row: &Row| row.engine.is_some() && row.encoding == Some(Encoding::Auto.to_string());
        let has_several = axes.cards.len() > 1
            || axes.amos.len() > 1
            || axes.orders.len() > 1
            || !axes.card_commands.is_empty();
        if axes.encodings.is_empty() && has_several && !results.rows().any(is_engine_on_auto) {
            axes.encodings.push(Encoding::Paper);
            observer(SweepEvent::Note(
                "comparing on the formula `paper`, where these encodings matter most; \
                 --encoding names another",
            ));
        }
        // The default order of `paper` goes by the format, and two things would vary at once.
        if axes.formats.len() > 1 && axes.encodings == [Encoding::Paper] {
            or(&mut axes.orders, Order::Edge);
        }
        if axes.without.is_empty() && self.counts_from_optimum() {
            axes.without.push(*ANALYSIS);
            observer(SweepEvent::Note(
                "the analysis is off, since near the optimum it often leaves the solver no work; \
                 --without none keeps it",
            ));
        }
        sweep
    }

    fn default_shuffle(&self, results: &Results, observer: &mut dyn FnMut(SweepEvent)) -> Shuffle {
        let stored = results.rows().find(|row| row.query != Query::Reference);
        if let Some(seed) = stored.and_then(|row| row.first_seed()) {
            return Shuffle::Seed(seed);
        }
        if self.repeats == 1 || !self.axes.engines.is_empty() {
            return Shuffle::Off;
        }
        if stored.is_none() && !results.predate_cpu_times() {
            return Shuffle::Seed(1);
        }
        observer(SweepEvent::Warning(
            "this sweep was begun unshuffled, so its repeats measure only the machine; \
             one in a new file would shuffle them",
        ));
        Shuffle::Off
    }
}

fn or<T>(choices: &mut Vec<T>, default: T) {
    if choices.is_empty() {
        choices.push(default);
    }
}
