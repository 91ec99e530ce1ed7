//! Orders the blocks and lanes of each layer, and spaces them. Both are called items: first come the blocks, and
//! then a lane for each edge, which is in no layer if the edge needs none.

use std::collections::BTreeSet;
use std::ops::Range;

use super::Size;

const GAP: f64 = 22.0;
const ROUNDS: usize = 200;

/// Horizontal positions, from 0 to `width`.
pub struct Columns {
    /// The centre of each block.
    pub blocks: Vec<f64>,
    /// The lane of each edge that has one.
    pub lanes: Vec<Option<f64>>,
    pub width: f64,
}

pub fn assign(sizes: &[Size], edges: &[(usize, usize)], layers: &[usize]) -> Columns {
    let count = sizes.len();
    let passed = |&(from, to): &(usize, usize)| match (layers[from], layers[to]) {
        (from, to) if from < to => from + 1..to,
        (from, to) => to..from + 1,
    };
    let extents: Vec<Range<usize>> = layers.iter().map(|&it| it..it + 1).chain(edges.iter().map(passed)).collect();
    let rows = order(edges, layers, &extents);
    let neighbours: BTreeSet<[usize; 2]> = rows.iter().flat_map(|row| row.array_windows().copied()).collect();
    let half = |item: usize| sizes.get(item).map_or(0.0, |size| size.width / 2.0);
    let gaps: Vec<_> = neighbours.iter().map(|&[left, right]| (left, right, half(left) + GAP + half(right))).collect();

    let mut springs = Vec::new();
    for (lane, &(from, to)) in (count..).zip(edges) {
        match extents[lane].is_empty() {
            true => springs.push((from, to, 1.0)),
            false => springs.extend([(from, lane, 0.1), (lane, to, 0.1), (from, to, 0.1)]),
        }
    }
    let centres = space(extents.len(), &springs, &gaps);
    let items = || rows.iter().flatten().copied();
    let left = items().map(|item| centres[item] - half(item)).fold(f64::INFINITY, f64::min);
    Columns {
        blocks: centres[..count].iter().map(|centre| centre - left).collect(),
        lanes: (count..extents.len()).map(|lane| (!extents[lane].is_empty()).then(|| centres[lane] - left)).collect(),
        width: items().map(|item| centres[item] + half(item) - left).fold(0.0, f64::max),
    }
}

/// The items of each layer from left to right. Each goes under the mean of what leads to it, so lanes keep their
/// order. A lane that goes up starts at the left of the block that it leads to, outside any shorter one.
fn order(edges: &[(usize, usize)], layers: &[usize], extents: &[Range<usize>]) -> Vec<Vec<usize>> {
    let count = layers.len();
    let mut rows: Vec<Vec<usize>> = vec![Vec::new(); layers.iter().max().map_or(0, |last| last + 1)];
    let mut places = vec![0.0; extents.len()];
    for (layer, row) in rows.iter_mut().enumerate() {
        // Of two edges from one block, the first leaves further left.
        let source = |edge: usize| match extents[count + edge].contains(&(layer - 1)) {
            true => places[count + edge],
            false => places[edges[edge].0] + 0.5 * edge as f64 / edges.len() as f64,
        };
        let under_sources = |block: usize| {
            let incoming = (0..edges.len()).filter(|&edge| edges[edge].1 == block && layers[edges[edge].0] < layer);
            let (sum, number) = incoming.fold((0.0, 0.0), |(sum, number), edge| (sum + source(edge), number + 1.0));
            if number == 0.0 { f64::MAX } else { sum / number }
        };
        let key = |item: usize| match item.checked_sub(count).map(|edge| (edge, edges[edge])) {
            None => (under_sources(item), item, 0),
            Some((_, (from, to))) if layers[to] == layer => (under_sources(to), to, layers[from] + 1),
            Some((edge, _)) => (source(edge), item, 0),
        };
        let present = (0..extents.len()).filter(|&item| extents[item].contains(&layer));
        let mut keyed: Vec<_> = present.map(|item| (key(item), item)).collect();
        keyed.sort_by(|(a, _), (b, _)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)).then(b.2.cmp(&a.2)));
        row.extend(keyed.iter().map(|&(_, item)| item));
        row.iter().enumerate().for_each(|(place, &item)| places[item] = place as f64);
    }
    rows
}

/// Positions where the springs, each with its strength, are short, and each pair in `gaps` is far enough apart.
fn space(count: usize, springs: &[(usize, usize, f64)], gaps: &[(usize, usize, f64)]) -> Vec<f64> {
    let mut centres = vec![0.0; count];
    for round in 0..ROUNDS {
        let pull = 0.5 * (1.0 - round as f64 / ROUNDS as f64).powi(2);
        for &(first, second, strength) in springs {
            let step = (centres[second] - centres[first]) * strength * pull;
            (centres[first], centres[second]) = (centres[first] + step, centres[second] - step);
        }
        for &(left, right, gap) in gaps.iter().chain(gaps.iter().rev()) {
            let step = (centres[left] + gap - centres[right]).max(0.0) / 2.0;
            (centres[left], centres[right]) = (centres[left] - step, centres[right] + step);
        }
    }
    // What overlap remains is pushed to the right. No chain of neighbours is longer than `count`.
    for _ in 0..count {
        gaps.iter().for_each(|&(left, right, gap)| centres[right] = centres[right].max(centres[left] + gap));
    }
    centres
}
