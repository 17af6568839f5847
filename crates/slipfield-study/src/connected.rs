//! Divides items into the groups that some relation joins.

/// The groups of `0..count` in which every item is joined to the rest, directly or through others.
/// Each is in order. `are_joined` takes the earlier item first.
pub fn groups(count: usize, are_joined: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for item in 0..count {
        let takes_it = |group: &Vec<usize>| group.iter().any(|&other| are_joined(other, item));
        let (joined, apart): (Vec<_>, _) = groups.into_iter().partition(takes_it);
        let mut group = [joined.concat(), vec![item]].concat();
        group.sort_unstable();
        groups = apart;
        groups.push(group);
    }
    groups
}
