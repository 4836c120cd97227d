//! The least that agents must pay together, given what pairs of them must.

/// Branching is exponential, so below this depth disjoint pairs stand in.
const MOST_BRANCHINGS: u32 = 4;

/// Two agents whose routes cost at least `toll` more, together, than their cheapest ones.
#[derive(Clone, Copy)]
pub(super) struct Clash {
    pub(super) agents: [usize; 2],
    pub(super) toll: u32,
}

/// The tolls of the clashes that `agent` is in.
pub(super) fn tolls(clashes: &[Clash], agent: usize) -> impl Iterator<Item = u32> {
    let own = clashes.iter().filter(move |c| c.agents.contains(&agent));
    own.map(|clash| clash.toll)
}

/// A lower bound on the payments that cover every toll: an edge-weighted vertex cover.
pub(super) fn least_payment(clashes: &[Clash]) -> u32 {
    cover(clashes.to_vec(), MOST_BRANCHINGS)
}

fn cover(mut clashes: Vec<Clash>, branchings: u32) -> u32 {
    let mut paid = 0;
    while let Some(&first) = clashes.iter().max_by_key(|clash| clash.toll) {
        // An agent in one clash only helps nobody else by paying, so its partner may pay it all.
        let is_leaf = |&agent: &usize| tolls(&clashes, agent).count() == 1;
        let leaf = clashes.iter().find(|c| c.agents.iter().any(is_leaf));
        let Clash { agents, toll } = leaf.copied().unwrap_or(first);
        if leaf.is_none() && branchings > 0 {
            let shared = (0..=toll).map(|share| after(&clashes, agents, [share, toll - share]));
            let rest = shared.map(|rest| cover(rest, branchings - 1)).min();
            return paid + toll + rest.unwrap_or(0);
        }
        // With no leaf this counts the toll once and forgives all else that the two owe.
        let relief = if leaf.is_some() { toll } else { u32::MAX / 2 };
        clashes = after(&clashes, agents, [relief; 2]);
        paid += toll;
    }
    paid
}

/// What is left to pay once `agents` have made `payments`.
fn after(clashes: &[Clash], agents: [usize; 2], payments: [u32; 2]) -> Vec<Clash> {
    let reduced = clashes.iter().map(|&clash| {
        let payers = (0..2).filter(|&payer| clash.agents.contains(&agents[payer]));
        let toll = clash.toll.saturating_sub(payers.map(|p| payments[p]).sum());
        Clash { toll, ..clash }
    });
    reduced.filter(|clash| clash.toll > 0).collect()
}

#[test]
fn never_exceeds_the_cheapest_cover() {
    use rand::{Rng, SeedableRng};
    let mut exact = 0;
    for seed in 0..200 {
        let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
        let pairs = (0..6).flat_map(|a| (0..a).map(move |b| [a, b]));
        let all = pairs.map(|agents| Clash {
            agents,
            toll: rng.random_range(0..7_u32).saturating_sub(3),
        });
        let clashes: Vec<Clash> = all.filter(|clash| clash.toll > 0).collect();
        // Two bits hold each agent's payment.
        let pays = |all: u32, agent: usize| all >> (2 * agent) & 3;
        let covers = |&all: &u32| {
            let paid = |clash: &Clash| pays(all, clash.agents[0]) + pays(all, clash.agents[1]);
            clashes.iter().all(|clash| paid(clash) >= clash.toll)
        };
        let total = |all| (0..6).map(|agent| pays(all, agent)).sum::<u32>();
        let cheapest = (0..1 << 12).filter(covers).map(total).min().unwrap();
        for branchings in [0, 1, MOST_BRANCHINGS] {
            assert!(
                cover(clashes.clone(), branchings) <= cheapest,
                "seed {seed}"
            );
        }
        exact += u32::from(least_payment(&clashes) == cheapest);
    }
    assert!(exact > 180, "{exact}");
}
