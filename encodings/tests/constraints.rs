//! Every encoding against the constraint that it stands for.

use batsat::{BasicSolver, SolverInterface, lbool};
use rand::seq::SliceRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tswap_encodings::{Amo, Card, Cnf, Counter, Lit, Sink, WeightedCard};

/// Asks an outside solver which values of the first variables extend to a model.
struct Checker(BasicSolver);

impl Checker {
    fn new(cnf: &Cnf) -> Self {
        let mut checker = Self(BasicSolver::default());
        for clause in cnf.clauses() {
            let mut clause = (clause.iter())
                .map(|lit| checker.lit(lit.var().index(), lit.is_positive()))
                .collect();
            checker.0.add_clause_reuse(&mut clause);
        }
        checker
    }

    fn lit(&mut self, index: usize, value: bool) -> batsat::Lit {
        batsat::Lit::new(self.0.var_of_int(index as u32), value)
    }

    fn accepts(&mut self, inputs: &[bool]) -> bool {
        let assumptions: Vec<_> = (inputs.iter().enumerate())
            .map(|(index, &value)| self.lit(index, value))
            .collect();
        self.0.solve_limited(&assumptions) == lbool::TRUE
    }
}

#[derive(Clone, Copy, Debug)]
enum Constraint {
    AtMost(Card, usize),
    AtMostOne(Amo),
}

impl Constraint {
    fn all(bounds: impl Iterator<Item = usize>) -> impl Iterator<Item = Self> {
        bounds
            .flat_map(|k| Card::ALL.iter().map(move |&card| Self::AtMost(card, k)))
            .chain(Amo::ALL.iter().copied().map(Self::AtMostOne))
    }

    fn bound(self) -> usize {
        match self {
            Self::AtMost(_, k) => k,
            Self::AtMostOne(_) => 1,
        }
    }

    fn encode(self, lits: &[Lit], sink: &mut impl Sink) {
        match self {
            Self::AtMost(card, k) => {
                // Groups of many sizes come up, from single literals to all in one.
                let groups = Vec::from_iter(lits.chunks(1 + (7 * k + 3) % (lits.len() + 1)));
                card.at_most_in_groups(&groups, k, sink);
            }
            Self::AtMostOne(amo) => amo.at_most_one(lits, sink),
        }
    }

    fn build(self, variables: usize, lits: &[Lit]) -> Cnf {
        let mut cnf = Cnf::new();
        cnf.reserve(variables);
        self.encode(lits, &mut cnf);
        cnf
    }
}

fn positive(n: usize) -> Vec<Lit> {
    Cnf::new().reserve(n).iter().collect()
}

fn check_every_assignment(variables: usize, lits: &[Lit]) {
    for constraint in Constraint::all(0..=lits.len() + 1) {
        let mut checker = Checker::new(&constraint.build(variables, lits));
        for bits in 0..1_u32 << variables {
            let inputs: Vec<bool> = (0..variables).map(|i| bits >> i & 1 == 1).collect();
            let is_true = |lit: &&Lit| inputs[lit.var().index()] == lit.is_positive();
            assert_eq!(
                checker.accepts(&inputs),
                lits.iter().filter(is_true).count() <= constraint.bound(),
                "{constraint:?} of {lits:?} under {inputs:?}"
            );
        }
    }
}

#[test]
fn small_constraints_are_exact() {
    for n in 0..=10 {
        check_every_assignment(n, &positive(n));
    }
}

#[test]
fn literals_may_be_negated_and_repeated() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..80 {
        let variables = rng.random_range(1..=5);
        let lits: Vec<Lit> = (0..rng.random_range(1..=13))
            .map(|_| rng.random_range(1..=variables) * if rng.random() { 1 } else { -1 })
            .map(|number| Lit::from_dimacs(number).unwrap())
            .collect();
        check_every_assignment(variables as usize, &lits);
    }
}

/// The largest size is past the at-most-one templates.
#[test]
fn large_constraints_turn_at_their_bound() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for (n, k) in [
        (33, 16),
        (64, 15),
        (100, 37),
        (301, 290),
        (523, 127),
        (1100, 9),
    ] {
        let is_quick =
            |it: &Constraint| n < 1000 || !matches!(it, Constraint::AtMostOne(Amo::Pairwise));
        let constraints = Constraint::all(k..=k).filter(is_quick);
        for constraint in constraints {
            let mut checker = Checker::new(&constraint.build(n, &positive(n)));
            for (excess, shuffled) in [(0, false), (1, false), (0, true), (1, true)] {
                let mut inputs: Vec<bool> =
                    (0..n).map(|i| i < constraint.bound() + excess).collect();
                if shuffled {
                    inputs.shuffle(&mut rng);
                }
                assert_eq!(
                    checker.accepts(&inputs),
                    excess == 0,
                    "{constraint:?} of {n}"
                );
            }
        }
    }
}

#[test]
fn a_tree_has_a_variable_for_the_sum_of_each_group() {
    let lits = positive(7);
    let mut cnf = Cnf::new();
    cnf.reserve(lits.len());
    Card::Totalizer.at_most_in_groups(&[&lits[..2], &lits[2..]], 2, &mut cnf);
    let inputs = |clause: &[Lit]| {
        Vec::from_iter(
            clause
                .iter()
                .map(|lit| lit.var().index())
                .filter(|&it| it < 7),
        )
    };
    let mixes = |clause: &[Lit]| {
        inputs(clause).iter().any(|&it| it < 2) && inputs(clause).iter().any(|&it| it >= 2)
    };
    assert!(!cnf.clauses().any(mixes));
    assert!(cnf.clauses().any(|clause| inputs(clause) == [0, 1]));
}

#[test]
fn a_sink_that_is_done_ends_every_encoder_early() {
    let lits = positive(50_000);
    for constraint in Constraint::all(120..=120) {
        let mut counter = Counter::with_limit(0);
        counter.reserve(lits.len());
        counter.clause(&[]);
        assert!(counter.is_done());
        constraint.encode(&lits, &mut counter);
        assert!(counter.size().clauses < 5000, "{constraint:?}");
    }
}

#[test]
fn a_counter_is_done_only_past_its_limits() {
    let mut counter = Counter::with_limit(1);
    counter.clause(&positive(3));
    assert!(!counter.is_done());
    counter.clause(&[]);
    assert!(counter.is_done());
    assert_eq!((counter.size().clauses, counter.size().literals), (2, 3));

    let mut counter = Counter::new();
    counter.reserve(i32::MAX as usize);
    assert!(!counter.is_done());
    counter.new_var();
    assert!(counter.is_done());
}

#[test]
fn names_parse_back() {
    for &card in Card::ALL {
        assert_eq!(card.to_string().parse(), Ok(card));
    }
    for &amo in Amo::ALL {
        assert_eq!(amo.to_string().parse(), Ok(amo));
    }
    let error = "tot".parse::<Card>().unwrap_err().to_string();
    assert!(
        error.contains("\"tot\"; choose from totalizer, seqcounter"),
        "{error}"
    );
}

fn weighted_cards() -> impl Iterator<Item = WeightedCard> {
    Card::ALL.iter().filter_map(|card| card.weighted())
}

fn build_weighted(card: WeightedCard, variables: usize, groups: &[Vec<(Lit, u64)>], k: u64) -> Cnf {
    let mut cnf = Cnf::new();
    cnf.reserve(variables);
    card.at_most(groups, k, &mut cnf);
    cnf
}

#[test]
fn weighted_constraints_are_exact_and_the_same_every_time() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for round in 0..400 {
        let (n, heaviest) = (rng.random_range(1..=8), [1, 3, 9, 1000][round % 4]);
        let mut groups: Vec<Vec<(Lit, u64)>> = Vec::new();
        for lit in positive(n) {
            let weight = rng.random_range(0..=heaviest) * [1, 1, 6][round % 3];
            let term = (
                if rng.random() { lit } else { !lit },
                if rng.random_bool(0.05) {
                    10_000
                } else {
                    weight
                },
            );
            match groups.last_mut().filter(|_| round % 5 > 1 && rng.random()) {
                Some(group) => group.push(term),
                None => groups.push(vec![term]),
            }
        }
        // At the weight of some of the terms, or just below.
        let some = groups
            .iter()
            .filter(|_| rng.random())
            .map(|group| group[0].1);
        let k = some.sum::<u64>().saturating_sub(round as u64 / 7 % 2);
        for card in weighted_cards() {
            let cnf = build_weighted(card, n, &groups, k);
            assert_eq!(cnf, build_weighted(card, n, &groups, k));
            let mut checker = Checker::new(&cnf);
            for bits in 0..1_u32 << n {
                let inputs: Vec<bool> = (0..n).map(|i| bits >> i & 1 == 1).collect();
                let weight = |&(lit, weight): &(Lit, u64)| {
                    weight * u64::from(inputs[lit.var().index()] == lit.is_positive())
                };
                let least: u64 = groups
                    .iter()
                    .filter_map(|group| group.iter().map(weight).max())
                    .sum();
                let all: u64 = groups.iter().flatten().map(weight).sum();
                let is_right = if checker.accepts(&inputs) {
                    least <= k
                } else {
                    all > k
                };
                assert!(
                    is_right,
                    "{card:?} of {groups:?} within {k} under {inputs:?}"
                );
            }
        }
    }
}

#[test]
fn a_heavy_term_adds_little() {
    let lits = positive(101);
    let groups = |heavy| {
        Vec::from_iter(
            lits.iter()
                .enumerate()
                .map(|(i, &lit)| vec![(lit, if i == 50 { heavy } else { 20 })]),
        )
    };
    for card in weighted_cards() {
        let light = build_weighted(card, 101, &groups(21), 421).size().clauses;
        let heavy = build_weighted(card, 101, &groups(10_001), 10_401)
            .size()
            .clauses;
        assert!(heavy < 4 * light, "{card:?}: {heavy} and {light}");
    }
}
