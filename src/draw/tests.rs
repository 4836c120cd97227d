use super::layout::Layout;
use super::*;
use crate::error::ErrorKind;
use crate::formats::{Input, ReadOptions};
use crate::generate::{Family, Recipe};
use crate::instance::Vertex;
use crate::plan::Swap;
use crate::testing::{instance, random_instance};

fn read(text: &str) -> Instance {
    Input::parse("test", text.as_bytes(), &ReadOptions::default())
        .unwrap()
        .instance
}

fn generated(family: Family) -> Instance {
    Recipe::new(family).generate().unwrap()
}

#[test]
fn grids_and_chips_lie_on_a_lattice() {
    let grid = Layout::of(&generated(Family::Grid {
        rows: 3,
        columns: 4,
    }));
    assert_eq!((grid.size, grid.points[6]), ([3.0, 2.0], [2.0, 1.0]));
    let eagle = Layout::of(&generated(Family::HeavyHex(127)));
    assert_eq!((eagle.is_lattice, eagle.size), (true, [14.0, 12.0]));
    assert!(!Layout::of(&generated(Family::Ring(12))).is_lattice);
}

#[test]
fn obstacles_leave_holes_whether_or_not_the_ids_do() {
    let around = [[0.0, 0.0], [2.0, 0.0], [0.0, 1.0], [1.0, 1.0], [2.0, 1.0]];
    for edges in ["[[0,3],[2,5],[3,4],[4,5]]", "[[1,3],[2,5],[3,4],[4,5]]"] {
        let map = read(&format!(r#"{{"edges": {edges}, "mapping": {{}}}}"#));
        assert_eq!(Layout::of(&map).points, around, "{edges}");
    }
}

#[test]
fn no_two_tokens_overlap() {
    let large = [
        Family::Star(40),
        Family::Tree(60),
        Family::Tree(1300),
        Family::Clique(16),
    ];
    for instance in (0..60)
        .map(|seed| random_instance(seed, 14))
        .chain(large.map(generated))
    {
        let points = Layout::of(&instance).points;
        for (index, [x, y]) in points.iter().enumerate() {
            assert!(
                points[..index]
                    .iter()
                    .all(|[a, b]| (x - a).hypot(y - b) > 0.7),
                "{instance:?}"
            );
        }
    }
}

#[test]
fn markup_in_a_name_stays_text() {
    let names = r#"["<script>alert(1)</script>", "a&b\u0000\n]]>"]"#;
    let instance = read(&format!(
        r#"{{"edges": [[0,1]], "start": {names}, "goal": {names}}}"#
    ));
    let svg = Picture::new(&instance, None, &DrawOptions::default())
        .unwrap()
        .to_string();
    assert!(svg.contains("&lt;script&gt;") && svg.contains("a&amp;b\u{fffd} ]]&gt;"));
    assert!(!svg.contains("<script"));
}

#[test]
fn a_long_plan_shares_panels_and_a_wrong_one_is_refused() {
    let instance = instance(&[(0, 1)], &[1, 2], &[2, 1]);
    let plan =
        |steps| Plan::from_steps(vec![vec![Swap::new(Vertex::new(0), Vertex::new(1))]; steps]);
    let options = DrawOptions {
        panels: NonZeroUsize::new(3),
    };
    let svg = Picture::new(&instance, Some(&plan(7)), &options)
        .unwrap()
        .to_string();
    assert!(
        ["start", "steps 1–3", "steps 4–6", "step 7", "goal"]
            .iter()
            .all(|caption| svg.contains(caption))
    );
    assert_eq!(svg.matches(r#"class="swaps""#).count(), 3);
    assert!(matches!(
        Picture::new(&instance, Some(&plan(2)), &options),
        Err(error) if error.is(ErrorKind::Wrong)
    ));
}

#[test]
fn an_instance_with_no_vertices_has_a_picture() {
    let picture = Picture::new(&read("p tswap 0 0"), None, &DrawOptions::default());
    assert!(picture.unwrap().to_string().contains("goal"));
}
