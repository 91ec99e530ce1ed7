//! Gives each block a layer, so that only the edges that close loops go up.

/// The layer of each block. What follows a loop goes below its body, as in the source.
pub fn assign(count: usize, edges: &[(usize, usize)]) -> Vec<usize> {
    let mut successors = vec![Vec::new(); count];
    edges.iter().for_each(|&(from, to)| successors[from].push(to));
    let order = reverse_postorder(&successors);
    let mut position = vec![0; count];
    order.iter().enumerate().for_each(|(index, &block)| position[block] = index);

    let mut layers = vec![0; count];
    for &block in &order {
        let is_later = |other: &&usize| position[**other] > position[block];
        let headers = successors[block].iter().filter(|other| !is_later(other));
        for &below in successors[block].iter().chain(headers.flat_map(|&it| &successors[it])).filter(is_later) {
            layers[below] = layers[below].max(layers[block] + 1);
        }
    }
    layers
}

/// All blocks, reachable or not. A block's first successor comes before its second, where there is a choice.
fn reverse_postorder(successors: &[Vec<usize>]) -> Vec<usize> {
    let (mut order, mut is_seen) = (Vec::new(), vec![false; successors.len()]);
    let mut pending: Vec<(usize, bool)> = (0..successors.len()).rev().map(|block| (block, false)).collect();
    while let Some((block, is_finished)) = pending.pop() {
        if is_finished {
            order.push(block);
        } else if !std::mem::replace(&mut is_seen[block], true) {
            pending.push((block, true));
            pending.extend(successors[block].iter().map(|&next| (next, false)));
        }
    }
    order.reverse();
    order
}
