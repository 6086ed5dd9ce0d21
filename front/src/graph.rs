//! Strongly connected components.

/// The components of a graph that gives each node's successors. A component comes after all that
/// it reaches, and lists its nodes in the order in which a depth-first search left them.
pub fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    const UNSEEN: usize = usize::MAX;
    const PLACED: usize = usize::MAX - 1;
    // Tarjan's algorithm, with its recursion on a stack of (node, next edge, own number).
    let mut low = vec![UNSEEN; edges.len()];
    let (mut path, mut left, mut found) = (Vec::new(), Vec::new(), Vec::new());
    let mut count = 0;
    for root in 0..edges.len() {
        let mut entering = (low[root] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                low[node] = count;
                path.push((node, 0, count, left.len()));
                count += 1;
            }
            let Some((node, next, number, first)) = path.last_mut() else { break };
            match edges[*node].get(*next) {
                Some(&target) if low[target] == UNSEEN => entering = Some(target),
                Some(&target) => {
                    low[*node] = low[*node].min(low[target]);
                    *next += 1;
                }
                None => {
                    left.push(*node);
                    if low[*node] == *number {
                        let component = left.split_off(*first);
                        component.iter().for_each(|&member| low[member] = PLACED);
                        found.push(component);
                    }
                    path.pop();
                }
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::components;

    #[test]
    fn components_follow_what_they_reach() {
        let edges = [vec![1], vec![2, 3], vec![1], vec![], vec![0, 4]];
        assert_eq!(components(&edges), [vec![3], vec![2, 1], vec![0], vec![4]]);
    }
}
