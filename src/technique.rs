//! The one table of techniques, each with a switch, so that each can be measured alone.
//!
//! No set of switches changes an optimum, or whether a formula is satisfiable.

use std::fmt;
use std::ops::BitOr;
use std::str::FromStr;

use clap::ValueEnum;
use clap::builder::PossibleValue;

use crate::error::Error;

/// An engine, bound, cut, pruning rule, symmetry break or improver. Its name is its variant's, and
/// `tswap-enc techniques` shows its comment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum Technique {
    // Engines.
    /// The search over placements
    Search,
    /// The decomposition by token, for a few tokens with much room
    Routes,
    /// The flow LP's bound and duals
    FlowLp,
    /// Branch and cut, as a bound in `solve`
    BranchAndCut,
    /// The SAT solver
    Sat,
    /// Conflict-based search
    Cbs,

    // Quick bounds.
    /// Bound: the exact counts on paths, rings, stars and cliques
    ClosedForms,
    /// Bound: the permutation's cycles
    CycleBound,
    /// Bound: pairs of tokens that are in each other's way
    PairBound,
    /// Bound: what a few tokens can save by swapping with one another
    SavingsBound,
    /// Bound: rounding up to the permutation's parity
    Parity,

    // The search.
    /// Search: two neighbours swap now or never
    NowOrNever,
    /// Search: what two tokens must waste when they are alone
    Conflicts,
    /// Search: branching first on the pairs that can hardly stay apart
    CorridorsFirst,
    /// Search: regions that cannot go on without waste
    Deadlocks,
    /// Search: the cycle bound at each node
    SearchCycles,
    /// Search: the flow LP's reduced costs
    SearchDuals,
    /// Search: trying from the goal too
    Backwards,

    // Routes.
    /// Routes: first multipliers from an LP
    RouteLp,
    /// Routes, and branch and cut: cuts against meetings that wait for one another
    PrecedenceCuts,
    /// Routes: handing what only blocking leaves open to the SAT solver
    Shortlist,

    // Branch and cut.
    /// Branch and cut: landmarks of more than two tokens, or of repeated colours
    GroupLandmarks,
    /// Branch and cut: fixing swaps by their reduced costs
    TreeFixing,
    /// Branch and cut: trying some branches before choosing one
    Probing,
    /// Branch and cut: trying the cuts of other nodes before seeking new ones
    CutPool,

    // The SAT loop and CBS.
    /// SAT: looking for plans on short horizons
    Finder,
    /// CBS: what pairs of agents must pay to avoid each other
    CbsDependencies,
    /// CBS: a bound on the swaps after the decided steps
    CbsPrefixBound,
    /// CBS: each swap is made in its earliest step
    CbsSymmetry,
    /// CBS: two orders of splitting take turns
    CbsSecondOrder,

    // The planner.
    /// Planner: all improving of the first plan
    Improver,
    /// Planner: the shortest plans on paths, rings, stars and cliques
    ClosedFormPlans,
    /// Planner: two steps on a complete graph
    Involutions,
    /// Planner: a first plan by greedy descent, and not along a spanning tree
    Descent,
    /// Planner: a long descent that keeps the tokens' ways straight
    StraightWays,
    /// Planner: a shallow plan by cutting the graph in halves
    Bisection,
    /// Planner: a shallow plan on a full grid, by its columns, rows and columns
    ThreePhases,
    /// Planner: matching tokens of one colour to near goals
    Assignment,
    /// Planner: a first plan token by token, under mapf moves or a depth limit
    PrioritisedPlanning,
    /// Planner: a little improving before the engines start
    Polishing,
    /// Plans: ending at once where a descent of a few tokens meets the cheapest bounds
    EarlyExit,
    /// Planner: simulated annealing of a table of steps, where steps count
    Annealing,
    /// Planner: simulated annealing of the swaps alone
    Rewriting,
    /// Planner: rewriting adds swaps of equal colours
    FreeSwaps,
    /// Planner: annealing and rewriting fresh plans too, by successive halving
    Halving,
    /// Planner: fresh plans that cross each edge as often one way as the other
    Balancing,
    /// Planner: rewriting beyond a depth limit, and flattening into it
    Squeezing,
    /// Planner: routing a few tokens anew
    Rerouting,
    /// Planner: rerouting shuffles the times of the swaps
    Retiming,
    /// Planner: fewer steps for the same swaps, at the end
    Flattening,
    /// Planner: fewer swaps at the least depth, once that is proven
    Trimming,

    /// SAT: reduced-cost fixing in compact, with the duals that `solve` has
    CompactFixing,

    // Formulas and the flow LP. A header names those from here on, so they stay last.
    /// LP: the landmarks of two tokens, as cuts
    Landmarks,
    /// Clocks: reduced-cost fixing with the flow LP's duals
    ReducedCosts,
    /// Clocks: also fixing with the duals from before the LP's cuts
    UncutDuals,
    /// Formula: a token has no more moves than partners
    Partners,
    /// Formula: what it costs to leave a cycle or chain
    FormulaCycles,
    /// Formula: rounding the bounds to the permutation's parity
    FormulaParity,
    /// Clocks, implied where the empties are tokens: who is first on each vertex
    PrecedenceClauses,
    /// Compact, implied: tokens follow the swaps backwards in time
    BackwardClauses,
    /// Compact, implied: a token stays or goes to a neighbour
    NeighbourClauses,
    /// Compact, implied: each vertex holds some colour
    OccupancyClauses,
    /// Compact, implied: each token's route without its timing
    RouteClauses,
    /// Compact, implied: the waste or delay that being on a vertex forces
    LookAhead,
    /// Compact, symmetry: each swap is made in its earliest step
    EarlySteps,
    /// Compact, symmetry: no edge is swapped twice in a row
    NoUndo,
    /// Compact, symmetry: three swaps on two edges begin with the earlier edge
    Triples,
    /// Weights: a plan costs its swaps at the lightest weight, and what its tokens must pay beyond that
    Surcharges,
}

/// What `analysis` names: all that prunes a formula beyond its MDDs and waste.
const ANALYSIS: &[Technique] = &[
    Technique::FlowLp,
    Technique::Shortlist,
    Technique::CompactFixing,
    Technique::ReducedCosts,
    Technique::Partners,
    Technique::FormulaCycles,
    Technique::FormulaParity,
];

/// A set of techniques that are switched off, for ablations. The default has none.
///
/// ```
/// use tswap_enc::Without;
///
/// let without: Without = "routes,parity".parse()?;
/// assert_eq!(without.to_string(), "routes,parity");
/// assert!("rutes".parse::<Without>().unwrap_err().to_string().contains("routes"));
/// # Ok::<(), tswap_enc::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Without(u128);

impl Without {
    /// Every name that a set is parsed from, with what it stands for.
    pub fn names() -> impl Iterator<Item = (String, String)> {
        Self::table().map(|(value, _)| {
            let help = value.get_help().map(ToString::to_string);
            (value.get_name().to_owned(), help.unwrap_or_default())
        })
    }

    fn table() -> impl Iterator<Item = (PossibleValue, Self)> {
        let analysis = PossibleValue::new("analysis")
            .help("All that prunes a formula beyond its MDDs and waste");
        let none = PossibleValue::new(NONE).help("Nothing is off");
        let each = Technique::value_variants().iter();
        each.filter_map(|&each| Some((each.to_possible_value()?, Self::of([each]))))
            .chain([(analysis, Self::analysis())])
            .chain([(none, Self::default())])
    }

    /// All that prunes a formula beyond its MDDs and waste.
    pub(crate) fn analysis() -> Self {
        Self::of(ANALYSIS.iter().copied())
    }

    pub(crate) fn of(techniques: impl IntoIterator<Item = Technique>) -> Self {
        let bits = techniques.into_iter().map(|each| 1 << each as u8);
        Self(bits.fold(0, BitOr::bitor))
    }

    #[inline]
    pub(crate) fn contains(self, technique: Technique) -> bool {
        self.0 >> technique as u8 & 1 == 1
    }

    /// Those that bear on a written formula, which its header names.
    pub(crate) fn of_formulas(self) -> Self {
        let from_landmarks = u128::MAX << Technique::Landmarks as u8;
        Self(self.0 & (from_landmarks | Self::of([Technique::FlowLp]).0))
    }

    pub(crate) fn techniques(self) -> impl Iterator<Item = Technique> {
        let all = Technique::value_variants().iter().copied();
        all.filter(move |&each| self.contains(each))
    }
}

/// The name of the empty set.
pub(crate) const NONE: &str = "none";

impl BitOr for Without {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// Reads names with commas between them.
impl FromStr for Without {
    type Err = Error;

    fn from_str(names: &str) -> Result<Self, Error> {
        let mut names = names.split(',').map(str::trim);
        names.try_fold(Self::default(), |all, name| {
            match Self::table().find(|(value, _)| value.matches(name, true)) {
                Some((_, named)) => Ok(all | named),
                None if name.is_empty() => Ok(all),
                None => Err(Error::input(format!(
                    "no technique is called {name:?}; the names are {}",
                    all_names()
                ))),
            }
        })
    }
}

/// Writes each technique's own name, so that the text keeps its meaning if a group grows.
impl fmt::Display for Without {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let values = self
            .techniques()
            .filter_map(|each| each.to_possible_value());
        let names: Vec<String> = values.map(|each| each.get_name().to_owned()).collect();
        match names.is_empty() {
            true => f.pad(NONE),
            false => f.pad(&names.join(",")),
        }
    }
}

impl fmt::Debug for Without {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Without({self})")
    }
}

fn all_names() -> String {
    let names: Vec<String> = Without::names().map(|(name, _)| name).collect();
    names.join(", ")
}

#[test]
fn each_technique_has_a_bit_and_a_name_of_its_own() {
    let all = Without::of(Technique::value_variants().iter().copied());
    assert_eq!(
        all.0.count_ones() as usize,
        Technique::value_variants().len()
    );
    for without in (0..50).map(crate::testing::random_without).chain([all]) {
        assert_eq!(without.to_string().parse(), Ok(without));
    }
}
