//! The model and the hints against shortest plans found by Dijkstra's algorithm.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tswap_checker::{
    Certificate, Colour, Edge, Error, Event, Hint, Instance, Kind, Model, Verdict, Vertex,
    screen_proof,
};

/// An instance that is often disconnected or has repeated colours or weights, and a random shortest plan of it.
fn case(rng: &mut ChaCha8Rng) -> (Instance, Vec<Edge>) {
    let (n, density) = (rng.random_range(1..=6), rng.random_range(0.2..0.9));
    let pairs = (0..n).flat_map(|u| (u + 1..n).map(move |v| (Vertex(u), Vertex(v))));
    let edges = Vec::from_iter(pairs.filter(|_| rng.random_bool(density)));
    let singles = rng.random_range(0..=2 * n);
    let colour = |token| {
        if token < singles {
            2 + token
        } else {
            rng.random_range(0..2)
        }
    };
    let mut start = Vec::from_iter((0..n).map(colour).map(Colour));
    start.shuffle(rng);
    let mut instance = Instance::new(edges.clone(), start.clone(), start.clone());
    let heaviest = *[1, 1, 2, 9, 1000].choose(rng).unwrap();
    instance.weights = (heaviest > 1)
        .then(|| Vec::from_iter(edges.iter().map(|_| rng.random_range(1..=heaviest))));
    // By cost, then by swaps, then at random.
    let mut open = BTreeMap::from([((0, 0, 0), (start, Vec::new()))]);
    let (mut reached, mut seen) = (Vec::new(), BTreeSet::new());
    while let Some((_, (placement, plan))) = open.pop_first() {
        if !seen.insert(placement.clone()) {
            continue;
        }
        for &(u, v) in &edges {
            let (mut next, longer) = (placement.clone(), [&plan[..], &[(u, v)]].concat());
            next.swap(u.0, v.0);
            if !seen.contains(&next) {
                let key = (cost(&instance, &longer), longer.len(), rng.random::<u64>());
                open.insert(key, (next, longer));
            }
        }
        reached.push((placement, plan));
    }
    let (goal, plan) = reached.swap_remove(rng.random_range(0..reached.len()));
    instance.goal = goal;
    (instance, plan)
}

fn cost(instance: &Instance, plan: &[Edge]) -> u64 {
    let position = |swap| instance.edges.iter().position(|edge| edge == swap).unwrap();
    let weight = |swap| (instance.weights.as_ref()).map_or(1, |all| all[position(swap)]);
    plan.iter().map(weight).map(u64::from).sum()
}

/// Each swap of `plan`, once from each side.
fn swaps(instance: &Instance, plan: &[Edge]) -> Vec<(Colour, Vertex, Vertex, Colour)> {
    let mut at = instance.start.clone();
    let both = plan.iter().flat_map(|&(u, v)| {
        at.swap(u.0, v.0);
        [(at[v.0], u, v, at[u.0]), (at[u.0], v, u, at[v.0])]
    });
    both.collect()
}

/// All events that a hint may list, each with whether `plan` has it.
fn events(instance: &Instance, plan: &[Edge], colours: &[Colour]) -> Vec<(Event, bool)> {
    let (swaps, all) = (swaps(instance, plan), BTreeSet::from_iter(&instance.start));
    let is_single = |c| instance.start.iter().filter(|&&it| it == c).count() == 1;
    let mut events = Vec::new();
    for &c in all.iter().copied() {
        for (u, v) in instance.edges.iter().flat_map(|&(u, v)| [(u, v), (v, u)]) {
            let moves = swaps.iter().filter(|it| (it.0, it.1, it.2) == (c, u, v));
            let partners = Vec::from_iter(moves.map(|it| it.3));
            events.push((Event::Move(c, u, v), !partners.is_empty()));
            events.push((
                Event::Alone(c, u, v),
                partners.iter().any(|d| !colours.contains(d)),
            ));
            let others = all.iter().filter(|&&&d| d != c);
            events.extend(others.map(|&&d| (Event::Swap(c, u, v, d), partners.contains(&d))));
        }
        for &&d in all.iter().filter(|&&&d| c < d) {
            let meet = swaps.iter().any(|it| (it.0, it.3) == (c, d));
            events.push((Event::Meet(c, d), meet));
            events.extend((is_single(c) && is_single(d)).then_some((Event::Apart(c, d), !meet)));
        }
    }
    events
}

fn some_colours(instance: &Instance, rng: &mut ChaCha8Rng) -> (Kind, Vec<Colour>) {
    let mut colours = Vec::from_iter(BTreeSet::from_iter(instance.start.iter().copied()));
    colours.shuffle(rng);
    colours.truncate(rng.random_range(1..=4));
    let is_circle = colours.len() >= 3 && rng.random_bool(0.6);
    (
        if is_circle {
            Kind::Precedence
        } else {
            Kind::Landmark
        },
        colours,
    )
}

/// Whether some value of y, with the x of `plan`, satisfies every row and costs what the plan does.
fn satisfies(instance: &Instance, plan: &[Edge], model: &str) -> bool {
    let mut counts = HashMap::<String, i64>::new();
    for (c, u, v, d) in swaps(instance, plan) {
        *counts
            .entry(format!("x{}_{}_{}_{}", c.0, u.0, v.0, d.0))
            .or_default() += 1;
    }
    let sum = |terms: &str, y: i64| -> i64 {
        let value = |name: &str| match name.split_at(1) {
            ("y", bit) => y >> bit.parse::<u32>().unwrap(),
            _ => {
                let (swap, bit) = name.rsplit_once('_').unwrap();
                counts.get(swap).unwrap_or(&0) >> bit.parse::<u32>().unwrap()
            }
        };
        let words = Vec::from_iter(terms.split_whitespace());
        words
            .chunks(2)
            .map(|term| term[0].parse::<i64>().unwrap() * (value(term[1]) & 1))
            .sum()
    };
    let holds = |row: &str, y| {
        let (terms, least) = row.trim_end_matches(" ;").split_once(">= ").unwrap();
        sum(terms, y) >= least.parse().unwrap()
    };
    let (objective, rows) = model.split_once(";\n").unwrap();
    let (with_y, others): (Vec<_>, Vec<_>) = rows.lines().partition(|row| row.contains('y'));
    sum(&objective["min:".len()..], 0) == cost(instance, plan) as i64
        && others.iter().all(|row| holds(row, 0))
        && (0..16).any(|y| with_y.iter().all(|row| holds(row, y)))
}

#[test]
fn a_shortest_plan_satisfies_every_row() {
    let (mut rng, mut confirmed) = (ChaCha8Rng::seed_from_u64(1), [0, 0]);
    for _ in 0..2400 {
        let (instance, plan) = case(&mut rng);
        let (model, mut hints) = (Model::new(&instance).unwrap(), Vec::new());
        for _ in 0..10 {
            let (kind, colours) = some_colours(&instance, &mut rng);
            let all = events(&instance, &plan, &colours).into_iter();
            // A row is at its tightest when the plan has few of its events.
            let some = all.filter(|it| rng.random_bool(if it.1 { 0.1 } else { 0.7 }));
            let hint = Hint::new(kind, colours, some.map(|it| it.0).collect());
            if model.confirms(&hint) {
                confirmed[usize::from(kind == Kind::Precedence)] += 1;
                hints.push(hint);
            }
        }
        let (claim, mut text) = (
            Certificate::new(instance.clone(), plan.clone(), 0, hints),
            Vec::new(),
        );
        let _ = claim.check(&mut text).unwrap();
        assert!(
            satisfies(&instance, &plan, str::from_utf8(&text).unwrap()),
            "{claim:?}"
        );
    }
    assert!(confirmed.iter().all(|&count| count > 200), "{confirmed:?}");
}

/// A hint with more events is confirmed all the more, so this is the false one that comes nearest.
#[test]
fn no_hint_is_confirmed_that_a_shortest_plan_breaks() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for _ in 0..1500 {
        let (instance, plan) = case(&mut rng);
        let model = Model::new(&instance).unwrap();
        for _ in 0..10 {
            let (kind, colours) = some_colours(&instance, &mut rng);
            let absent = events(&instance, &plan, &colours)
                .into_iter()
                .filter(|it| !it.1);
            let hint = Hint::new(kind, colours, absent.map(|it| it.0).collect());
            assert!(!model.confirms(&hint), "{instance:?} {plan:?} {hint:?}");
        }
    }
}

#[test]
fn bad_instances_plans_and_events_are_refused() {
    let check = |edges: &str, goal: &str, plan: &str, event: &str| {
        let text = format!(
            r#"{{"version":1,"instance":{{"edges":{edges},"start":[1,2,0,0],"goal":{goal}}},"plan":{plan},"bound":1,
            "hints":[{{"kind":"landmark","colours":[1],"events":[{{"move":[1,0,1]}},{event}]}}]}}"#
        );
        serde_json::from_str::<Certificate>(&text)
            .unwrap()
            .check(&mut Vec::new())
            .map(drop)
    };
    let (edge, goal, event) = ("[[0,1]]", "[2,1,0,0]", r#"{"meet":[1,2]}"#);
    check(edge, goal, edge, event).unwrap();
    for edges in [
        "[[1,0]]",
        "[[0,1],[0,1]]",
        "[[0,1],[2,2]]",
        "[[0,1],[2,4]]",
        "[[1,2],[0,1]]",
    ] {
        assert!(
            matches!(check(edges, goal, edge, event), Err(Error::Instance)),
            "{edges}"
        );
    }
    for goal in ["[2,1,0]", "[2,1,0,0,0]"] {
        assert!(
            matches!(check(edge, goal, edge, event), Err(Error::Instance)),
            "{goal}"
        );
    }
    for plan in ["[]", "[[0,1],[2,3]]", "[[0,9]]"] {
        assert!(
            matches!(check(edge, goal, plan, event), Err(Error::Plan)),
            "{plan}"
        );
    }
    let events = [
        r#"{"apart":[0,1]}"#,
        r#"{"apart":[1,1]}"#,
        r#"{"move":[1,9,1]}"#,
        r#"{"swap":[1,0,1,1]}"#,
    ];
    for event in events {
        assert!(
            matches!(check(edge, goal, edge, event), Err(Error::Hint(1))),
            "{event}"
        );
    }
}

#[test]
fn only_rules_that_derive_pass_the_screen() {
    let screen = |lines: &str| {
        let proof = format!("pseudo-Boolean proof version 3.0\n{lines}\n");
        screen_proof(&b"min: +1 x1 ;\n +1024 x1 >= 1 ;\n"[..], proof.as_bytes())
    };
    screen("pbc 1 x1_0_1_2_0 -2 x3 >= 2 : subproof\npol 1 2 * 2 + 2 d;\nrup >= 1 : 3;\nqed : 4;")
        .unwrap();
    for line in [
        "a >= 1;",
        "f 3;a 1 x1 >= 1;",
        "\ta\t>= 1;",
        "red 1 x1 >= 1 : x1 -> 1;",
        "obju new ;",
        "% a",
        "pseudo-Boolean proof version 2.0",
        "pol 1",
        "pol 2;",
        "pol 1 1;",
        "pol 1 x1 +;",
        "pol 1 -1 *;",
        "rup 2 x0 >= -9223372036854775806 : 1;",
        "pbc 1 x0 >= 99999999999999999999 : subproof",
        "pol 1 4294967296 * 4294967296 * 0 *;",
        "pol 1 9223372036854775807 d;",
        "qed : 1;",
        "rup >= 1;",
        "rup >= 1 :;",
        "rup >= 1 : x1;",
    ] {
        assert!(matches!(screen(line), Err(Error::Rule(2))), "{line}");
    }
    // A claim keeps its size, whatever is claimed within it.
    let nested = "pbc 4294967296 x1 >= 1 : subproof\npbc 1 x1 >= 1 : subproof\nqed : 3;\nqed : 4;";
    screen(&format!("{nested}\npol 4 4294967296 *;")).unwrap();
    assert!(matches!(
        screen(&format!("{nested}\npol 5 4294967296 *;")),
        Err(Error::Rule(6))
    ));
    let doubled = (1..60).map(|row| format!("pol {row} {row} +;"));
    let doubled = Vec::from_iter(doubled).join("\n");
    assert!(matches!(screen(&doubled), Err(Error::Rule(51))));
}

#[test]
fn a_plan_is_optimal_only_if_its_cost_is_the_proven_bound() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    for _ in 0..300 {
        let (instance, plan) = case(&mut rng);
        let cost = cost(&instance, &plan);
        for bound in [plan.len() as u64, cost / 2, cost, cost + 1] {
            let certificate = Certificate::new(instance.clone(), plan.clone(), bound, Vec::new());
            let Ok(claim) = certificate.check(&mut Vec::new()) else {
                assert!(bound > cost);
                continue;
            };
            let said = |bound| format!("s VERIFIED BOUNDS {bound} <= obj <= INF\n");
            match claim.verdict(true, &said(bound)).unwrap() {
                Verdict::Optimal { cost: proven } => assert_eq!([proven, bound], [cost; 2]),
                gap => assert!(bound < cost && gap == Verdict::Gap { cost, bound }),
            }
            for (has_succeeded, output) in [
                (false, said(bound)),
                (true, said(bound + 1)),
                (true, format!("Warning: assumptions\n{}", said(bound))),
            ] {
                assert!(claim.verdict(has_succeeded, &output).is_err(), "{output}");
            }
        }
    }
}
