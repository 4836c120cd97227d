//! What runs are ranked by.

use clap::ValueEnum;

use super::row::Row;

/// What runs are ranked by.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum RankBy {
    /// The CPU time of encoding and solving, which a busy machine changes little
    Cpu,
    /// Wall-clock time, for solvers that work on several cores or other machines
    Wall,
    /// The conflicts that the solver reports, which are the same on every machine
    Conflicts,
}

impl RankBy {
    /// The first that all `rows` have, of the `wanted` one, CPU time and wall-clock time.
    pub(super) fn available(wanted: Option<Self>, rows: &[&Row]) -> Self {
        let mut preferred = wanted.into_iter().chain([Self::Cpu]);
        let found = preferred.find(|by| rows.iter().all(|row| by.is_in(row)));
        found.unwrap_or(Self::Wall)
    }

    fn is_in(self, row: &Row) -> bool {
        let was_answered = row.is_solved() && row.solve_seconds.is_some();
        match self {
            Self::Cpu => row.encode_cpu_seconds.is_some(),
            Self::Wall => true,
            Self::Conflicts => row.conflicts.is_some() || !was_answered,
        }
    }

    pub(super) fn noun(self) -> &'static str {
        match self {
            Self::Cpu => "CPU time",
            Self::Wall => "wall-clock time",
            Self::Conflicts => "conflicts",
        }
    }

    /// What the times in tables and plots are counted in.
    pub(super) fn time_unit(self) -> &'static str {
        match self {
            Self::Cpu => "CPU seconds",
            Self::Wall | Self::Conflicts => "seconds",
        }
    }

    pub(super) fn encode_seconds(self, row: &Row) -> Option<f64> {
        match self {
            Self::Cpu => row.encode_cpu_seconds,
            Self::Wall | Self::Conflicts => row.encode_seconds,
        }
    }

    pub(super) fn solve_seconds(self, row: &Row) -> Option<f64> {
        match self {
            Self::Cpu => row.solve_cpu_seconds,
            Self::Wall | Self::Conflicts => row.solve_seconds,
        }
    }

    pub(super) fn seconds(self, row: &Row) -> f64 {
        match self {
            Self::Cpu => row.cpu_seconds(),
            Self::Wall | Self::Conflicts => row.wall_seconds(),
        }
    }

    /// The time, where an unsolved run counts as twice the limit. `None` if only sizes were taken.
    pub(super) fn par2(self, row: &Row) -> Option<f64> {
        let limit = row.timeout_seconds?;
        if row.is_solved() {
            Some(self.seconds(row))
        } else {
            Some(2.0 * limit)
        }
    }

    /// The work of a run of a few milliseconds, which shows how a solver starts and not how it
    /// searches. A query needs a run with more to give a ratio.
    pub(super) fn trivial_work(self) -> f64 {
        match self {
            Self::Cpu | Self::Wall => 0.05,
            Self::Conflicts => 50.0,
        }
    }

    /// The seconds or conflicts that `row` counts as, among the runs of its `round`.
    pub(super) fn work(self, row: &Row, round: &[&Row]) -> f64 {
        let work = match self {
            Self::Cpu | Self::Wall => self.par2(row).unwrap_or(0.0),
            Self::Conflicts if row.is_solved() => row.conflicts.unwrap_or(0) as f64,
            // There is no limit on conflicts to double, so the most of any run stands in for it.
            Self::Conflicts => {
                let most = round.iter().filter_map(|row| row.conflicts).max();
                2.0 * self.trivial_work().max(most.unwrap_or(0) as f64)
            }
        };
        // Without a floor, noise in the shortest runs would make the largest ratios.
        work.max(self.trivial_work() / 5.0)
    }
}
