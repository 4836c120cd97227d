//! The edits of a [`Timetable`](super::timetable::Timetable) without its clock.
//!
//! A wire is the way of a token through the plan. A pass plays the plan in a random order that
//! respects each vertex's own, and writes a new one as it goes. Whenever two tokens become
//! neighbours, a table tells whether their wires meet later, and if so they may swap now instead.
//! Passes alternate between the two directions of time.

use super::annealing::heaviest_to_add;
use crate::budget::{Budget, Effort, Exhausted};
use crate::instance::{Colour, Instance, Prices, Vertex};
use crate::plan::Swap;
use crate::planner::rng::SplitMix;
use crate::technique::Technique;

const END: u32 = u32::MAX;
/// What it takes to look at a node or a neighbour.
const LOOK: Effort = Effort::nanos(17);
/// The chance that two neighbours bring their swap forward.
const ADVANCE: f64 = 0.5;
/// The chance that a pair's two swaps cancel in a pass. Until then, they open other edits.
const CANCEL: f64 = 0.5;
/// The chance, for each swap that it adds, that an edit is made all the same, unless all is cold.
const UPHILL: f64 = 0.03;
/// The swaps of equal colours that one end of a swap adds, at most, on average. They are free, and
/// last for one pass. Below a half, so that those which they add in turn die out.
const FREE_SWAPS: f64 = 0.35;

/// A node of a wire's linked list: one end of a swap that is still to come. `k ^ 1` is the twin of `k`.
#[derive(Clone, Copy)]
struct SwapEnd {
    wire: u32,
    next: u32,
}

/// The way of a token, real or not, through the rest of the plan.
#[derive(Clone, Copy)]
struct Wire {
    first: u32,
    vertex: Vertex,
    colour: Colour,
}

/// What is known of the pairs of wires that share a slot. It is only a hint, so it may wrap.
#[derive(Clone, Copy, Default)]
struct PairHint {
    swaps_to_come: u8,
    /// The last pass in which they were neighbours.
    adjacent_in: u8,
}

pub(crate) struct Rewriting<'a> {
    instance: &'a Instance,
    pub(super) prices: Prices,
    /// With weights, it takes the place of [`UPHILL`].
    pub(crate) temperature: f64,
    /// With weights, that of each two nodes.
    weights: Vec<u32>,
    /// With the free ones. From the goal to the start if `is_reversed`.
    swaps: Vec<(Vertex, Vertex)>,
    is_reversed: bool,
    /// Of the swaps of different colours.
    cost: u64,
    nodes: Vec<SwapEnd>,
    wires: Vec<Wire>,
    wire_on: Vec<u32>,
    pairs: Vec<PairHint>,
    pass: u8,
    /// Nodes that were first on both of their wires when they were put here.
    ready: Vec<u32>,
    /// Vertices with a new token, and where it came from.
    arrivals: Vec<(Vertex, Vertex)>,
    heat: f64,
    free_swaps: f64,
    rng: SplitMix,
    /// The nodes and neighbours looked at since effort was last spent.
    work: u64,
}

impl<'a> Rewriting<'a> {
    /// For plans of about so many `swaps`.
    pub(crate) fn new(instance: &'a Instance, prices: Prices, swaps: usize, seed: u64) -> Self {
        let vertices = instance.start().len();
        let slots = vertices.saturating_mul(vertices | 1).min(32 * swaps);
        Self {
            instance,
            prices,
            temperature: 0.0,
            weights: Vec::new(),
            swaps: Vec::new(),
            is_reversed: false,
            cost: 0,
            nodes: Vec::new(),
            wires: Vec::new(),
            wire_on: Vec::new(),
            pairs: vec![PairHint::default(); slots.next_power_of_two()],
            pass: 0,
            ready: Vec::new(),
            arrivals: Vec::new(),
            heat: 0.0,
            free_swaps: 0.0,
            rng: SplitMix::new(seed),
            work: 0,
        }
    }

    /// Makes `swaps`, which solve the instance, the plan that is worked on.
    pub(crate) fn load(&mut self, swaps: &[Swap]) {
        self.swaps.clear();
        self.swaps.extend(swaps.iter().map(|swap| swap.ends()));
        self.is_reversed = false;
        self.cost = self.prices.of_swaps(self.swaps.iter().copied());
    }

    pub(crate) fn cost(&self) -> u64 {
        self.cost
    }

    /// The plan, which may have swaps beyond its cost that [`Plan::schedule`](crate::plan::Plan)
    /// drops or the next pass cancels.
    pub(crate) fn swaps(&self) -> Vec<Swap> {
        let mut swaps: Vec<_> = self.swaps.iter().map(|&(u, v)| Swap::new(u, v)).collect();
        if self.is_reversed {
            swaps.reverse();
        }
        swaps
    }

    /// Rewrites the plan once. Two tokens that are neighbours for the second time and never swap
    /// get two swaps with the chance `heat`. After an error, a plan must be loaded.
    pub(crate) fn pass(&mut self, heat: f64, budget: &Budget) -> Result<(), Exhausted> {
        self.heat = heat;
        self.free_swaps = if budget.uses(Technique::FreeSwaps) {
            FREE_SWAPS
        } else {
            0.0
        };
        self.turn_round();
        let graph = self.instance.graph();
        for &(u, v) in graph.edges() {
            if [u, v].iter().any(|&end| self.first(self.on(end)) != END) {
                self.consider(u, v);
            }
        }
        loop {
            while let Some((here, behind)) = self.arrivals.pop() {
                let neighbours = graph.neighbours(here);
                self.work += neighbours.len() as u64;
                for &next in neighbours {
                    if next != behind && self.consider(here, next) {
                        break;
                    }
                }
                if self.work > 1 << 12 {
                    budget.spend(LOOK * std::mem::take(&mut self.work))?;
                }
            }
            let Some(last) = self.ready.len().checked_sub(1) else {
                debug_assert!(
                    self.wires.iter().all(|wire| wire.first == END),
                    "all is played"
                );
                return budget.spend(LOOK * std::mem::take(&mut self.work));
            };
            // Mostly the newest, so that some parts of the graph run far ahead of others.
            let pick = self.rng.below(16 * last + 1).min(last);
            let node = self.ready.swap_remove(pick);
            self.play(node);
        }
    }

    /// Turns the plan that was written into wires that run the other way.
    fn turn_round(&mut self) {
        let colours = if self.is_reversed {
            self.instance.goal()
        } else {
            self.instance.start()
        };
        let graph = self.instance.graph();
        self.wires.clear();
        self.wires.extend(graph.vertices().map(|vertex| Wire {
            first: END,
            vertex,
            colour: colours[vertex.index()],
        }));
        self.wire_on.clear();
        self.wire_on.extend(0..colours.len() as u32);
        self.nodes.clear();
        for index in 0..self.swaps.len() {
            let (u, v) = self.swaps[index];
            let (a, b) = (self.on(u), self.on(v));
            self.exchange(a, b);
            for wire in [a, b] {
                let node = self.nodes.len() as u32;
                let next = std::mem::replace(&mut self.wires[wire as usize].first, node);
                self.nodes.push(SwapEnd { wire, next });
            }
            self.count(a, b, 1);
        }
        if self.prices.are_weights() {
            self.weights.clear();
            self.weights
                .extend(self.swaps.iter().map(|&(u, v)| self.prices.of(u, v)));
        }
        self.work += (self.swaps.len() + graph.edges().len()) as u64;
        self.swaps.clear();
        self.ready.clear();
        self.arrivals.clear();
        self.is_reversed = !self.is_reversed;
        self.cost = 0;
        self.pass = self.pass.wrapping_add(1);
        for wire in 0..colours.len() as u32 {
            if self.first(wire) & 1 == 0 {
                self.note_if_ready(wire);
            }
        }
    }

    /// Makes the swap of `node` if it is still due, or cancels it against a later one.
    #[inline]
    fn play(&mut self, node: u32) {
        let (own, twin) = (self.node(node), self.node(node ^ 1));
        let (a, b) = (own.wire, twin.wire);
        if self.first(a) != node || self.first(b) != node ^ 1 {
            return;
        }
        self.wires[a as usize].first = own.next;
        self.wires[b as usize].first = twin.next;
        self.count(a, b, -1);
        self.swap_or_cancel(a, b);
    }

    /// Edits the plan at two neighbours, perhaps. Returns whether their wires have changed.
    #[inline]
    fn consider(&mut self, u: Vertex, v: Vertex) -> bool {
        let (a, b) = (self.on(u), self.on(v));
        if self.colour(a) == self.colour(b) {
            let degree = self.instance.graph().neighbours(u).len();
            if self.rng.chance(self.free_swaps) && self.rng.below(degree) == 0 {
                // The wires stay where they are, as nobody can tell the two tokens apart.
                self.swaps.push((u, v));
            }
            return false;
        }
        let pass = self.pass;
        let pair = self.pair(a, b);
        if pair.swaps_to_come == 0 {
            if std::mem::replace(&mut pair.adjacent_in, pass) == pass
                && self.rng.chance(self.heat)
                && self.is_light(u, v)
            {
                self.swaps.extend([(u, v); 2]);
            }
            return false;
        }
        if !self.rng.chance(ADVANCE) {
            return false;
        }
        let Some((node, change)) = self.next_swap(a, b) else {
            return false;
        };
        if !self.accepts(change + i64::from(self.prices.of(u, v)) - self.price(node)) {
            return false;
        }
        let is_doubled = self.is_doubled(node);
        self.trade_until(a, b, node);
        if is_doubled {
            // This is what the two were added for.
            self.make(a, b);
        } else {
            self.swap_or_cancel(a, b);
        }
        true
    }

    #[inline]
    fn swap_or_cancel(&mut self, a: u32, b: u32) {
        if self.pair(a, b).swaps_to_come > 0
            && self.colour(a) != self.colour(b)
            && let Some((node, change)) = self.next_swap(a, b)
            && (self.heat == 0.0
                || (self.first(a), self.first(b)) == (node, node ^ 1)
                || self.rng.chance(CANCEL))
            && self.accepts(change - self.price_now(a, b) - self.price(node))
        {
            self.trade_until(a, b, node);
        } else {
            return self.make(a, b);
        }
        self.note_if_ready(a);
        self.note_if_ready(b);
    }

    #[inline]
    fn make(&mut self, a: u32, b: u32) {
        let (u, v) = self.exchange(a, b);
        if self.colour(a) != self.colour(b) {
            self.swaps.push((u, v));
            self.cost += u64::from(self.prices.of(u, v));
        }
        self.arrivals.extend([(u, v), (v, u)]);
        self.note_if_ready(a);
        self.note_if_ready(b);
    }

    #[inline]
    fn accepts(&mut self, change: i64) -> bool {
        if change <= 0 {
            true
        } else if self.prices.are_weights() {
            self.temperature > 0.0 && (change as f64) < self.temperature * self.rng.exponential()
        } else {
            self.heat > 0.0 && self.rng.chance(UPHILL.powi(change as i32))
        }
    }

    /// Whether heat may add swaps there.
    fn is_light(&mut self, u: Vertex, v: Vertex) -> bool {
        f64::from(self.prices.of(u, v)) <= heaviest_to_add(&self.prices, &mut self.rng)
    }

    #[inline]
    fn price(&self, node: u32) -> i64 {
        self.weights
            .get(node as usize / 2)
            .map_or(1, |&it| it.into())
    }

    /// Of a swap of two wires where they are.
    #[inline]
    fn price_now(&self, a: u32, b: u32) -> i64 {
        self.prices
            .of(self.wires[a as usize].vertex, self.wires[b as usize].vertex)
            .into()
    }

    /// The node of `a` at which it next meets `b`, and the change in cost if they trade wires until
    /// then: swaps with a token of one's own colour are free.
    #[inline]
    fn next_swap(&mut self, a: u32, b: u32) -> Option<(u32, i64)> {
        let mut node = END;
        let mut change = 0;
        for (own, other) in [(b, a), (a, b)] {
            node = self.first(own);
            loop {
                let partner = self.nodes.get((node ^ 1) as usize)?.wire;
                if partner == other {
                    break;
                }
                let colour = self.colour(partner);
                change += self.price(node)
                    * (i64::from(colour == self.colour(own))
                        - i64::from(colour == self.colour(other)));
                node = self.node(node).next;
                self.work += 1;
            }
        }
        Some((node, change))
    }

    /// Whether the same two wires swap again straight after `node`.
    fn is_doubled(&self, node: u32) -> bool {
        let next = self.node(node).next;
        next != END && self.node(node ^ 1).next == next ^ 1
    }

    /// Drops the swap of `a` and `b` at `node`, and gives each the other's nodes before it.
    #[inline]
    fn trade_until(&mut self, a: u32, b: u32, node: u32) {
        self.count(a, b, -1);
        let trades = [(self.first(a), node, a, b), (self.first(b), node ^ 1, b, a)];
        for (first, end, from, to) in trades {
            let rest = self.node(end ^ 1).next;
            self.wires[to as usize].first = if first == end { rest } else { first };
            let mut at = first;
            while at != end {
                let partner = self.node(at ^ 1).wire;
                let next = self.node(at).next;
                self.count(from, partner, -1);
                self.count(to, partner, 1);
                self.nodes[at as usize] = SwapEnd {
                    wire: to,
                    next: if next == end { rest } else { next },
                };
                at = next;
            }
        }
    }

    #[inline]
    fn note_if_ready(&mut self, wire: u32) {
        let node = self.first(wire);
        if node != END && self.first(self.node(node ^ 1).wire) == node ^ 1 {
            self.ready.push(node);
        }
    }

    /// Puts each of two wires on the other's vertex, and returns the two.
    #[inline]
    fn exchange(&mut self, a: u32, b: u32) -> (Vertex, Vertex) {
        let (u, v) = (self.wires[a as usize].vertex, self.wires[b as usize].vertex);
        (self.wires[a as usize].vertex, self.wires[b as usize].vertex) = (v, u);
        (self.wire_on[u.index()], self.wire_on[v.index()]) = (b, a);
        (u, v)
    }

    #[inline]
    fn count(&mut self, a: u32, b: u32, change: i8) {
        let swaps = &mut self.pair(a, b).swaps_to_come;
        *swaps = swaps.wrapping_add_signed(change);
    }

    #[inline]
    fn pair(&mut self, a: u32, b: u32) -> &mut PairHint {
        let index = a.min(b) as usize * (self.wires.len() | 1) + a.max(b) as usize;
        let mask = self.pairs.len() - 1;
        &mut self.pairs[index & mask]
    }

    #[inline]
    fn on(&self, vertex: Vertex) -> u32 {
        self.wire_on[vertex.index()]
    }

    #[inline]
    fn first(&self, wire: u32) -> u32 {
        self.wires[wire as usize].first
    }

    #[inline]
    fn colour(&self, wire: u32) -> Colour {
        self.wires[wire as usize].colour
    }

    #[inline]
    fn node(&self, node: u32) -> SwapEnd {
        self.nodes[node as usize]
    }
}
