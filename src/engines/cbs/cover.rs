//! The weighted dependency graph heuristic (WDG; Li et al., "Improved Heuristics for Multi-Agent Path
//! Finding with Conflict-Based Search", 2019): the least that agents must pay together, given what
//! pairs of them must. Unlike there, the vertex cover is only bounded from below.

use crate::budget::{Budget, Exhausted};

/// With more dependencies than this, a cover can take long enough to keep a stop waiting.
const FEW: usize = 32;
/// Branching is exponential, so below this depth disjoint pairs stand in.
const MOST_BRANCHINGS: u32 = 4;

/// Two agents whose routes cost at least `weight` more, together, than their cheapest ones.
#[derive(Clone, Copy)]
pub(super) struct Dependency {
    pub(super) agents: [usize; 2],
    pub(super) weight: u32,
}

/// The weights of the dependencies that `agent` is in.
pub(super) fn weights(dependencies: &[Dependency], agent: usize) -> impl Iterator<Item = u32> {
    let own = dependencies
        .iter()
        .filter(move |c| c.agents.contains(&agent));
    own.map(|dependency| dependency.weight)
}

/// A lower bound on the payments that cover every weight: an edge-weighted vertex cover.
pub(super) fn least_cover(dependencies: &[Dependency], budget: &Budget) -> Result<u32, Exhausted> {
    cover(dependencies.to_vec(), MOST_BRANCHINGS, budget)
}

fn cover(
    mut dependencies: Vec<Dependency>,
    branchings: u32,
    budget: &Budget,
) -> Result<u32, Exhausted> {
    let mut paid = 0;
    while let Some(&first) = dependencies
        .iter()
        .max_by_key(|dependency| dependency.weight)
    {
        if dependencies.len() > FEW {
            budget.check()?;
        }
        // An agent in one dependency only helps nobody else by paying, so its partner may pay it all.
        let is_leaf = |&agent: &usize| weights(&dependencies, agent).count() == 1;
        let leaf = dependencies.iter().find(|c| c.agents.iter().any(is_leaf));
        let Dependency { agents, weight } = leaf.copied().unwrap_or(first);
        if leaf.is_none() && branchings > 0 {
            let mut least = u32::MAX;
            for part in 0..=weight {
                let rest = after(&dependencies, agents, [part, weight - part]);
                least = least.min(cover(rest, branchings - 1, budget)?);
            }
            return Ok(paid + weight + least);
        }
        // With no leaf this counts the weight once and forgives all else that the two owe.
        let relief = if leaf.is_some() { weight } else { u32::MAX / 2 };
        dependencies = after(&dependencies, agents, [relief; 2]);
        paid += weight;
    }
    Ok(paid)
}

/// What is left to pay once `agents` have made `payments`.
fn after(dependencies: &[Dependency], agents: [usize; 2], payments: [u32; 2]) -> Vec<Dependency> {
    let reduced = dependencies.iter().map(|&dependency| {
        let payers = (0..2).filter(|&payer| dependency.agents.contains(&agents[payer]));
        let weight = dependency
            .weight
            .saturating_sub(payers.map(|p| payments[p]).sum());
        Dependency {
            weight,
            ..dependency
        }
    });
    reduced.filter(|dependency| dependency.weight > 0).collect()
}

#[test]
fn never_exceeds_the_cheapest_cover() {
    use rand::{Rng, SeedableRng};
    let (mut exact, budget) = (0, Budget::unlimited());
    for seed in 0..200 {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
        let pairs = (0..6).flat_map(|a| (0..a).map(move |b| [a, b]));
        let all = pairs.map(|agents| Dependency {
            agents,
            weight: rng.random_range(0..7_u32).saturating_sub(3),
        });
        let dependencies: Vec<Dependency> =
            all.filter(|dependency| dependency.weight > 0).collect();
        // Two bits hold each agent's payment.
        let pays = |all: u32, agent: usize| all >> (2 * agent) & 3;
        let covers = |&all: &u32| {
            let paid = |dependency: &Dependency| {
                pays(all, dependency.agents[0]) + pays(all, dependency.agents[1])
            };
            dependencies
                .iter()
                .all(|dependency| paid(dependency) >= dependency.weight)
        };
        let total = |all| (0..6).map(|agent| pays(all, agent)).sum::<u32>();
        let cheapest = (0..1 << 12).filter(covers).map(total).min().unwrap();
        for branchings in [0, 1, MOST_BRANCHINGS] {
            assert!(
                cover(dependencies.clone(), branchings, &budget).unwrap() <= cheapest,
                "seed {seed}"
            );
        }
        exact += u32::from(least_cover(&dependencies, &budget) == Ok(cheapest));
    }
    assert!(exact > 180, "{exact}");
}
