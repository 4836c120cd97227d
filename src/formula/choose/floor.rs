//! The least size of a time-expanded formula, from the tokens' distances. That refuses a large
//! instance at once, where a plan or a pass over all colours would take minutes.

use crate::analysis::Reach;
use crate::budget::Budget;
use crate::error::Error;
use crate::formula::prune::{Request, Tokens};
use crate::instance::UNREACHABLE;

/// The fewest steps of any plan, as far as distances show. It refuses a formula whose MDDs have
/// over `limit` nodes and arcs if they hold the shortest paths at each time that gets them home.
///
/// `horizon` gives the formula's steps, or fewer, from the longest distance so far and from the sum
/// of them all. A token that is farther ends the search, since that refutes the formula.
pub(super) fn least_steps(
    request: Request<'_>,
    limit: u64,
    horizon: impl Fn(u64, u64) -> u64,
    budget: &Budget,
) -> Result<u64, Error> {
    let (instance, graph) = (request.instance, request.instance.graph());
    let tokens = instance.start().len() - instance.colour_counts()[0];
    let mut reach = [Reach::new(graph), Reach::new(graph)];
    // Over the distances d: the greatest, and the sums of d and of d squared.
    let (mut longest, mut sum, mut squares) = (0, 0, 0_u64);
    for colour in Tokens::all(instance, false) {
        budget.check()?;
        let distance = match colour.ends() {
            Some(ends) => Reach::between(&mut reach, ends, UNREACHABLE - 1),
            None => {
                let to_goal = reach[0].by_steps(&colour.goals, UNREACHABLE - 1, |_, _| true);
                colour.starts.iter().map(|v| to_goal[v.index()]).max()
            }
        };
        let distance = u64::from(distance.unwrap_or(0));
        longest = longest.max(distance);
        sum += distance;
        squares = squares.saturating_add(distance * distance);
        let steps = horizon(longest, sum);
        if longest > steps {
            break;
        }
        // A path of d arcs and d + 1 nodes can begin at steps − d + 1 times. And each token is somewhere at each time.
        let on_paths = sum.saturating_mul(steps + 1).saturating_sub(squares);
        let items = on_paths
            .saturating_mul(2)
            .max(steps.saturating_mul(tokens as u64));
        if items > limit {
            return Err(request.too_large());
        }
    }
    Ok(longest)
}
