use super::*;
use crate::formats::{Format, Input, ReadOptions, write_instance};
use crate::plan::Rules;
use crate::testing::optimum;

fn families(n: usize) -> [Family; 9] {
    [
        Family::Random {
            vertices: n,
            density: 0.5,
        },
        Family::Random {
            vertices: n,
            density: 0.0,
        },
        Family::Star(n),
        Family::Path(n),
        Family::Ring(n),
        Family::Clique(n),
        Family::Tree(n),
        Family::Grid {
            rows: n,
            columns: 1,
        },
        Family::HeavyHex(n),
    ]
}

fn graph_of(family: Family) -> Graph {
    Recipe::new(family).generate().unwrap().graph().clone()
}

#[test]
fn every_family_is_connected_and_of_the_size_asked() {
    for n in 3..70 {
        for family in families(n) {
            let graph = graph_of(family);
            assert_eq!(
                (graph.vertex_count(), graph.components().len()),
                (n, 1),
                "{family:?}"
            );
        }
    }
}

#[test]
fn the_fixed_graphs_are_those_of_the_suite() {
    for (name, family) in [
        (
            "grid-3x4",
            Family::Grid {
                rows: 3,
                columns: 4,
            },
        ),
        ("heavyhex-16", Family::HeavyHex(16)),
        ("star-8", Family::Star(8)),
        ("path-8", Family::Path(8)),
        ("ring-12", Family::Ring(12)),
        ("clique-8", Family::Clique(8)),
    ] {
        let path = format!(
            "{}/examples/suite/{name}-full-1.tok",
            env!("CARGO_MANIFEST_DIR")
        );
        let instance = Input::read(path, &ReadOptions::default()).unwrap().instance;
        assert_eq!(&graph_of(family), instance.graph(), "{name}");
    }
}

#[test]
fn density_fixes_the_number_of_edges() {
    for (vertices, density, edges) in [(14, 0.5, 45), (25, 0.29, 87), (9, 1.0, 36), (40, 0.01, 39)]
    {
        assert_eq!(
            graph_of(Family::Random { vertices, density }).edges().len(),
            edges
        );
    }
}

#[test]
fn heavy_hex_127_is_eagle() {
    let eagle = graph_of(Family::HeavyHex(127));
    assert_eq!(eagle.edges().len(), 144);
    assert!(eagle.vertices().all(|v| eagle.neighbours(v).len() <= 3));
    for (bridge, ends) in [
        (14, [0, 18]),
        (17, [12, 30]),
        (33, [20, 39]),
        (74, [70, 89]),
        (109, [96, 114]),
        (112, [108, 126]),
    ] {
        assert_eq!(eagle.neighbours(Vertex::new(bridge)), ends.map(Vertex::new));
    }
}

#[test]
fn tokens_share_colours_evenly_and_survive_a_file() {
    let recipe = Recipe {
        tokens: Some(23),
        colours: Some(11),
        ..Recipe::new(Family::Tree(30))
    };
    let instance = recipe.generate().unwrap();
    assert_eq!(
        instance.colour_counts(),
        [7, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2]
    );
    assert_eq!(instance.check_solvable(), Ok(()));
    let mut text = Vec::new();
    write_instance(&mut text, &instance, Format::Tok).unwrap();
    assert_eq!(
        Input::parse("", &text[..], &ReadOptions::default()).map(|input| input.instance),
        Ok(instance)
    );
}

#[test]
fn random_walks_have_mapf_plans() {
    let rules = Rules {
        moves: Moves::Mapf,
        ..Rules::default()
    };
    let mut moved = 0;
    for seed in 0..6 {
        for family in families(6) {
            let tokens = Some(2 + seed as usize % 4);
            let recipe = Recipe {
                tokens,
                moves: Moves::Mapf,
                seed,
                ..Recipe::new(family)
            };
            let best = optimum(&recipe.generate().unwrap(), rules);
            moved += usize::from(best.unwrap_or_else(|| panic!("{recipe:?} has no plan")) > 0);
        }
    }
    assert!(moved > 40, "only {moved} walks went anywhere");
}

#[test]
fn impossible_recipes_are_refused() {
    let path = Recipe::new(Family::Path(4));
    for recipe in [
        Recipe::new(Family::Ring(2)),
        Recipe::new(Family::Clique(100_000)),
        Recipe::new(Family::Grid {
            rows: 0,
            columns: 3,
        }),
        Recipe::new(Family::Grid {
            rows: usize::MAX,
            columns: 3,
        }),
        Recipe::new(Family::Random {
            vertices: 5,
            density: f64::NAN,
        }),
        Recipe {
            tokens: Some(5),
            ..path
        },
        Recipe {
            colours: Some(0),
            ..path
        },
        Recipe {
            colours: Some(5),
            ..path
        },
        Recipe {
            tokens: Some(4),
            moves: Moves::Mapf,
            ..path
        },
    ] {
        assert!(recipe.generate().is_err(), "{recipe:?}");
    }
}
