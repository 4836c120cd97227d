//! The statistics, on made-up rows whose truth is known.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::paired::Sample;
use super::ranking::Ranking;
use super::statistics::margin;
use super::{Query, RankBy, Results, Row, RunStatus};

const LIMIT: f64 = 20.0;

/// A made-up sweep. The spreads are standard deviations of the logarithm of the time.
#[derive(Clone, Copy)]
struct World<'a> {
    /// How many times as long each configuration takes.
    factors: &'a [f64],
    instances: usize,
    repeats: u32,
    /// Of how well a configuration suits an instance, which no repeat changes.
    affinity: f64,
    /// From run to run.
    luck: f64,
    is_shuffled: bool,
}

const SUITE: World = World {
    factors: &[1.0, 1.0],
    instances: 20,
    repeats: 2,
    affinity: 0.3,
    luck: 0.5,
    is_shuffled: true,
};
const ONE_INSTANCE: World = World {
    instances: 1,
    repeats: 10,
    affinity: 0.0,
    ..SUITE
};

impl World<'_> {
    fn rows(self, seed: u64) -> Vec<Row> {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut spread = |deviation: f64| {
            let normal = (0..12).map(|_| rng.random::<f64>()).sum::<f64>() - 6.0;
            (deviation * normal).exp()
        };
        let mut rows = Vec::new();
        for instance in 0..self.instances {
            let hardness = spread(if self.instances > 1 { 1.5 } else { 0.0 });
            for (number, factor) in self.factors.iter().enumerate() {
                let typical = hardness * factor * spread(self.affinity);
                for (repeat, query) in
                    (1..=self.repeats).flat_map(|r| [(r, Query::Sat), (r, Query::Unsat)])
                {
                    let seconds = typical * spread(self.luck);
                    rows.push(Row {
                        instance: instance.to_string(),
                        query,
                        card: Some(format!("c{number}")),
                        repeat,
                        shuffle: self.is_shuffled.then_some(repeat.into()),
                        status: if seconds < LIMIT {
                            RunStatus::Sat
                        } else {
                            RunStatus::Timeout
                        },
                        solve_seconds: Some(seconds.min(LIMIT)),
                        timeout_seconds: Some(LIMIT),
                        ..Row::default()
                    });
                }
            }
        }
        rows
    }

    /// The share of seeded sweeps whose ranking passes `test`.
    fn rate(self, sweeps: u64, test: impl Fn(&Ranking) -> bool) -> f64 {
        let passes = |&seed: &u64| test(&ranking(&self.rows(seed)));
        (0..sweeps).filter(passes).count() as f64 / sweeps as f64
    }
}

fn ranking(rows: &[Row]) -> Ranking<'_> {
    Ranking::new(String::new(), rows.iter().collect(), None)
}

fn finds_a_difference(ranking: &Ranking) -> bool {
    ranking.entries.iter().any(|entry| entry.rank > 1)
}

fn results(rows: &[Row]) -> Results {
    let mut results = Results::new();
    rows.iter().for_each(|row| results.record(row).unwrap());
    results
}

#[track_caller]
fn assert_verdict(rows: &[Row], words: &str) {
    let text = results(rows).tables();
    let last = text.lines().last().unwrap();
    assert!(
        last.starts_with("Verdict: ") && last.contains(words),
        "{text}"
    );
}

#[test]
fn margins_are_those_of_the_tables() {
    // These have the standard error 1 / √3, and t is 4.303 or 9.925 for two degrees of freedom.
    for (coverage, t) in [(0.95, 4.303), (0.99, 9.925)] {
        let margin = margin(&[1.0, 2.0, 3.0], coverage).unwrap();
        assert!((margin * 3_f64.sqrt() - t).abs() < 1e-3, "{coverage}");
    }
    assert_eq!(margin(&[1.0, 2.0], 0.95), None);
}

#[test]
fn equal_configurations_are_called_different_one_time_in_twenty() {
    for (name, world) in [
        ("a suite", SUITE),
        ("one instance", ONE_INSTANCE),
        (
            "three instances",
            World {
                instances: 3,
                repeats: 1,
                ..SUITE
            },
        ),
        // Counting runs as independent would find a difference in most of these.
        (
            "many repeats",
            World {
                instances: 6,
                repeats: 10,
                affinity: 0.6,
                ..SUITE
            },
        ),
        (
            "five at once",
            World {
                factors: &[1.0; 5],
                repeats: 1,
                ..SUITE
            },
        ),
    ] {
        let rate = world.rate(1000, finds_a_difference);
        assert!((0.025..0.07).contains(&rate), "{name}: {rate}");
    }
}

#[test]
fn a_twofold_difference_is_found_and_its_interval_holds_it() {
    for world in [SUITE, ONE_INSTANCE] {
        let world = World {
            factors: &[2.0, 1.0],
            ..world
        };
        let is_found = |ranking: &Ranking| {
            finds_a_difference(ranking) && ranking.label(&ranking.entries[0]) == "c1"
        };
        let holds = |ranking: &Ranking| {
            let (low, high) = ranking.entries[1].ratio.unwrap().interval.unwrap();
            (low..high).contains(&2.0)
        };
        let (found, held) = (world.rate(400, is_found), world.rate(400, holds));
        assert!(
            found > 0.95 && (0.92..0.98).contains(&held),
            "{found} {held}"
        );
    }
}

#[test]
fn ranks_are_shared_and_the_verdict_says_so() {
    let rows = World {
        factors: &[1.0, 4.0, 1.0, 4.0],
        ..SUITE
    }
    .rows(0);
    let ranking = ranking(&rows);
    assert!(
        ranking
            .entries
            .iter()
            .map(|entry| entry.rank)
            .eq([1, 1, 3, 3])
    );
    assert_eq!(ranking.paired.sample, Sample::Instances(20));
    assert_verdict(&rows, "is faster than");
    assert_verdict(&SUITE.rows(0), "the data cannot tell");
    assert_verdict(
        &World {
            factors: &[3.0, 1.0],
            ..ONE_INSTANCE
        }
        .rows(0),
        "over 10 repeats, and for these instances only",
    );
}

#[test]
fn what_cannot_be_measured_is_never_a_difference() {
    let world = World {
        factors: &[1.0, 3.0],
        luck: 0.01,
        ..ONE_INSTANCE
    };
    for (world, words) in [
        (
            World {
                is_shuffled: false,
                ..world
            },
            "from luck",
        ),
        (
            World {
                factors: &[0.011, 0.033],
                ..world
            },
            "harder instances",
        ),
        (
            World {
                factors: &[1e3, 3e3],
                ..world
            },
            "was solved",
        ),
    ] {
        assert_eq!(world.rate(5, finds_a_difference), 0.0);
        assert_verdict(&world.rows(0), words);
    }
}

#[test]
fn identical_formulas_tie_whatever_the_clock_says() {
    let mut rows = World {
        factors: &[1.0, 3.0],
        ..SUITE
    }
    .rows(0);
    rows.iter_mut()
        .for_each(|row| row.formula_checksum = Some(row.instance.clone()));
    assert!(!finds_a_difference(&ranking(&rows)));
    assert_verdict(&rows, "identical");

    rows.iter_mut()
        .for_each(|row| row.solver.clone_from(&row.card));
    assert_verdict(&rows, "`c0 c0` is the fastest");
}

#[test]
fn the_virtual_best_takes_each_query_s_winner() {
    let mut rows = World {
        instances: 2,
        repeats: 1,
        ..SUITE
    }
    .rows(0);
    for row in &mut rows {
        let is_suited = (row.instance == "0") == (row.card.as_deref() == Some("c0"));
        (row.status, row.solve_seconds) = if is_suited {
            (RunStatus::Sat, Some(1.5))
        } else {
            (RunStatus::Timeout, Some(LIMIT))
        };
    }
    assert!(
        results(&rows)
            .tables()
            .contains("solves 4 of 4 with a PAR-2 of 1.500")
    );
}

#[test]
fn any_part_of_a_sweep_can_be_reported() {
    let rows = World {
        instances: 3,
        ..SUITE
    }
    .rows(0);
    for count in 1..=rows.len() {
        let results = results(&rows[..count]);
        assert!(
            !results.tables().contains("NaN") && results.plot().is_ok(),
            "{count}"
        );
        assert_eq!(results.scatter(None).is_ok(), count > 4, "{count}");
    }
}

/// `c0` does half the work of `c1`, but the machine was four times as busy during its runs.
fn on_a_busy_machine() -> Vec<Row> {
    let world = World {
        factors: &[0.5, 1.0],
        luck: 0.1,
        ..ONE_INSTANCE
    };
    let mut rows = world.rows(0);
    for row in &mut rows {
        let work = row.solve_seconds.unwrap();
        row.encode_cpu_seconds = Some(0.0);
        row.solve_cpu_seconds = Some(work);
        row.conflicts = Some((work * 1e4) as u64);
        if row.card.as_deref() == Some("c0") {
            row.solve_seconds = Some(4.0 * work);
        }
    }
    rows
}

fn tables_by(rows: &[Row], by: RankBy) -> String {
    let mut results = results(rows);
    results.rank_by = Some(by);
    results.tables()
}

#[test]
fn cpu_time_and_conflicts_see_through_a_busy_machine() {
    let rows = on_a_busy_machine();
    assert_verdict(&rows, "`c0` is the fastest");
    assert!(tables_by(&rows, RankBy::Wall).contains("`c1` is the fastest"));
    assert!(tables_by(&rows, RankBy::Conflicts).contains("`c0` is the best"));
}

#[test]
fn a_measure_that_some_run_lacks_gives_way_aloud() {
    let mut rows = on_a_busy_machine();
    rows[0].conflicts = None;
    let text = tables_by(&rows, RankBy::Conflicts);
    assert!(text.contains("no record of conflicts, so the ranks go by CPU time"));
    rows[0].encode_cpu_seconds = None;
    assert!(
        results(&rows)
            .tables()
            .contains("All queries, by wall-clock time")
    );
}

#[test]
fn a_time_out_with_few_conflicts_is_no_win() {
    let mut rows = on_a_busy_machine();
    for row in rows
        .iter_mut()
        .filter(|row| row.card.as_deref() == Some("c0"))
    {
        row.status = RunStatus::Timeout;
        row.conflicts = Some(1);
    }
    let text = tables_by(&rows, RankBy::Conflicts);
    assert!(text.contains("`c1` is the best"), "{text}");
    assert!(text.contains("20 had a core for less than half"), "{text}");
}

#[test]
fn a_failed_run_is_not_a_slow_one() {
    let mut rows = on_a_busy_machine();
    let mut always_failing = rows[..20].to_vec();
    for row in &mut always_failing {
        row.card = Some("broken".into());
        row.status = RunStatus::Error;
    }
    for row in &mut rows[..8] {
        row.status = RunStatus::Error;
    }
    rows.extend(always_failing);
    assert_verdict(&rows, "`c0` is the fastest, and the next, `c1`, takes");
    assert_verdict(&rows, "over 6 repeats");
    let text = results(&rows).tables();
    assert!(
        text.starts_with("`broken` failed in 20 of its runs"),
        "{text}"
    );
    assert!(text.contains("`c0` failed in 8 of its runs"), "{text}");
}
