//! The assignment problem: the Hungarian method (Kuhn, 1955) by shortest augmenting paths, or
//! 2-exchanges on a large table.

use crate::budget::Budget;

/// Up to this size the matching is the cheapest; the method is cubic.
const EXACT_LIMIT: usize = 400;
const EXCHANGE_ROUNDS: usize = 6;

/// The column of each of `size` rows, or `None` on a stop.
pub(crate) fn cheap(
    size: usize,
    cost: impl Fn(usize, usize) -> i64,
    budget: &Budget,
) -> Option<Vec<usize>> {
    match size {
        1 => Some(vec![0]),
        ..=EXACT_LIMIT => hungarian(size, cost, budget),
        _ => by_exchanges(size, cost, budget),
    }
}

/// Adds row after row along a shortest augmenting path.
fn hungarian(
    size: usize,
    cost: impl Fn(usize, usize) -> i64,
    budget: &Budget,
) -> Option<Vec<usize>> {
    const FREE: usize = usize::MAX;
    // The extra column holds the row being added.
    let mut row_of = vec![FREE; size + 1];
    let (mut row_dual, mut column_dual) = (vec![0; size], vec![0; size + 1]);
    for row in 0..size {
        if budget.is_stopped() {
            return None;
        }
        row_of[size] = row;
        let mut column = size;
        let mut slack = vec![i64::MAX; size + 1];
        let mut previous = vec![size; size];
        let mut reached = vec![false; size + 1];
        while row_of[column] != FREE {
            reached[column] = true;
            let from = row_of[column];
            let mut nearest = size;
            for next in (0..size).filter(|&next| !reached[next]) {
                let reduced = cost(from, next) - row_dual[from] - column_dual[next];
                if reduced < slack[next] {
                    (slack[next], previous[next]) = (reduced, column);
                }
                if slack[next] < slack[nearest] {
                    nearest = next;
                }
            }
            let step = slack[nearest];
            for other in 0..=size {
                if reached[other] {
                    row_dual[row_of[other]] += step;
                    column_dual[other] -= step;
                } else {
                    slack[other] -= step;
                }
            }
            column = nearest;
        }
        while column != size {
            row_of[column] = row_of[previous[column]];
            column = previous[column];
        }
    }
    let mut column_of = vec![0; size];
    for column in 0..size {
        column_of[row_of[column]] = column;
    }
    Some(column_of)
}

/// Lets two rows trade columns whenever that is cheaper.
fn by_exchanges(
    size: usize,
    cost: impl Fn(usize, usize) -> i64,
    budget: &Budget,
) -> Option<Vec<usize>> {
    let mut column_of: Vec<usize> = (0..size).collect();
    let mut paid: Vec<i64> = (0..size).map(|row| cost(row, row)).collect();
    let mut row_of = column_of.clone();
    let mut rivals = Vec::new();
    for a in (0..EXCHANGE_ROUNDS).flat_map(|_| 0..size) {
        if budget.is_stopped() {
            return None;
        }
        // A large table is read far faster in the order of its columns. What `a` pays only falls.
        let cheaper = (0..size).filter(|&column| cost(a, column) < paid[a]);
        rivals.clear();
        rivals.extend(cheaper.map(|column| row_of[column]));
        rivals.sort_unstable();
        for &b in &rivals {
            let for_a = cost(a, column_of[b]);
            if for_a < paid[a] {
                let for_b = cost(b, column_of[a]);
                if for_a + for_b < paid[a] + paid[b] {
                    row_of.swap(column_of[a], column_of[b]);
                    column_of.swap(a, b);
                    (paid[a], paid[b]) = (for_a, for_b);
                }
            }
        }
    }
    Some(column_of)
}

#[test]
fn exchanges_are_those_of_trying_each_row_in_turn() {
    use crate::planner::rng::scramble;
    for seed in 0..40 {
        let size = 2 + seed;
        let cost = |row, column| (scramble((seed << 16 | row << 8 | column) as u64) % 30) as i64;
        let mut expected = Vec::from_iter(0..size);
        for a in (0..EXCHANGE_ROUNDS).flat_map(|_| 0..size) {
            for b in 0..size {
                let [own, other] = [expected[a], expected[b]];
                let gain = cost(a, own) - cost(a, other);
                if gain > 0 && gain > cost(b, own) - cost(b, other) {
                    expected.swap(a, b);
                }
            }
        }
        assert_eq!(
            by_exchanges(size, cost, &Budget::unlimited()),
            Some(expected)
        );
    }
}
