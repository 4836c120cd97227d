//! Counting the groups that links form, by union-find.

/// The groups that `links` form among the items below `count`, leaving out that of `own` and the
/// items with no link.
pub(super) fn groups_apart_from(own: usize, count: usize, links: &[(usize, usize)]) -> u64 {
    let mut parent: Vec<usize> = (0..count).collect();
    for &(a, b) in links {
        let (a, b) = (root(&mut parent, a), root(&mut parent, b));
        parent[a] = b;
    }
    let mut is_counted = vec![false; count];
    is_counted[root(&mut parent, own)] = true;
    let is_new = |&&(a, _): &&(usize, usize)| {
        !std::mem::replace(&mut is_counted[root(&mut parent, a)], true)
    };
    links.iter().filter(is_new).count() as u64
}

fn root(parent: &mut [usize], mut item: usize) -> usize {
    while parent[item] != item {
        parent[item] = parent[parent[item]];
        item = parent[item];
    }
    item
}
