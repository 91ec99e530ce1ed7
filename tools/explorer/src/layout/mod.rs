//! Lays out a control-flow graph in layers, from top to bottom, after Sugiyama, Tagawa and Toda.
//!
//! `layers` gives each block a layer. An edge that passes a layer gets a lane, which is a straight vertical line.
//! `columns` orders the blocks and lanes from left to right and spaces them. Edges bend only between layers, so
//! none crosses a block.

mod columns;
mod layers;

use serde::Serialize;

use columns::Columns;

const LAYER_GAP: f64 = 46.0;
const MARGIN: f64 = 24.0;

/// The least distance between two edges on one side of a block, and from its corners.
const PORT_GAP: f64 = 20.0;

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Size {
    pub width: f64,
    pub height: f64,
}

#[derive(Clone, Copy, Debug, Serialize)]
pub struct Frame {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

pub struct Layout {
    pub size: Size,
    /// Where each block is.
    pub frames: Vec<Frame>,
    /// The points that each edge goes through. Each step is vertical, or a turn if it is level, or else a bend.
    pub routes: Vec<Vec<(f64, f64)>>,
}

/// Lays out blocks of these sizes. The first is the entry, and a block's edges are given from left to right.
pub fn lay_out(sizes: &[Size], edges: &[(usize, usize)]) -> Layout {
    let layers = layers::assign(sizes.len(), edges);
    let Columns { blocks, lanes, width } = columns::assign(sizes, edges, &layers);
    let mut heights = vec![0.0_f64; layers.iter().max().map_or(0, |last| last + 1)];
    sizes.iter().zip(&layers).for_each(|(size, &layer)| heights[layer] = heights[layer].max(size.height));
    let mut tops = vec![MARGIN];
    heights.iter().enumerate().for_each(|(layer, height)| tops.push(tops[layer] + height + LAYER_GAP));
    let frame = |(block, &Size { width, height }): (usize, &Size)| Frame {
        x: MARGIN + blocks[block] - width / 2.0,
        y: tops[layers[block]],
        width,
        height,
    };
    let frames: Vec<Frame> = sizes.iter().enumerate().map(frame).collect();

    let aim = |(edge, &(from, to)): (usize, &(usize, usize))| {
        let narrower = if sizes[from].width < sizes[to].width { from } else { to };
        MARGIN + lanes[edge].unwrap_or(blocks[narrower])
    };
    let aims: Vec<f64> = edges.iter().enumerate().map(aim).collect();
    let exits = ports(&frames, &aims, edges.iter().map(|edge| edge.0));
    let entries = ports(&frames, &aims, edges.iter().map(|edge| edge.1));
    let route = |(edge, &(from, to)): (usize, &(usize, usize))| {
        let (floor, top) = (tops[layers[from] + 1] - LAYER_GAP, frames[to].y);
        let mut points = vec![(exits[edge], frames[from].y + frames[from].height), (exits[edge], floor)];
        match lanes[edge].map(|lane| MARGIN + lane) {
            Some(lane) if top < floor => points.extend([(lane, floor), (lane, top)]),
            Some(lane) => points.extend([(lane, floor + LAYER_GAP), (lane, top - LAYER_GAP)]),
            None => {}
        }
        points.push((entries[edge], top));
        points.dedup();
        points
    };
    let size = Size { width: width + 2.0 * MARGIN, height: tops[heights.len()] - LAYER_GAP + MARGIN };
    Layout { size, routes: edges.iter().enumerate().map(route).collect(), frames }
}

/// Where each edge meets one side of its block: as near to its aim as the others allow.
fn ports(frames: &[Frame], aims: &[f64], blocks: impl Iterator<Item = usize>) -> Vec<f64> {
    let mut ends: Vec<(usize, usize)> = blocks.enumerate().collect();
    ends.sort_by(|first, second| first.1.cmp(&second.1).then(aims[first.0].total_cmp(&aims[second.0])));
    let mut ports = vec![0.0; aims.len()];
    for side in ends.chunk_by(|first, second| first.1 == second.1) {
        let frame = frames[side[0].1];
        let gap = PORT_GAP.min(frame.width / (side.len() + 1) as f64);
        let mut previous = frame.x;
        for (index, &(edge, _)) in side.iter().enumerate() {
            previous = aims[edge].max(previous + gap).min(frame.x + frame.width - gap * (side.len() - index) as f64);
            ports[edge] = previous;
        }
    }
    ports
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn overlaps(frame: &Frame, (left, top): (f64, f64), (right, bottom): (f64, f64)) -> bool {
        let (slack, Frame { x, y, width, height }) = (0.01, *frame);
        left < x + width - slack && x + slack < right && top < y + height - slack && y + slack < bottom
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..ProptestConfig::default() })]

        #[test]
        fn edges_join_their_blocks_and_nothing_covers_a_block(
            blocks in prop::collection::vec(
                (100..500_u16, 30..200_u16, prop::collection::vec(0..100_usize, 0..3)),
                1..16,
            )
        ) {
            let sizes: Vec<Size> = blocks.iter().map(|it| Size { width: it.0.into(), height: it.1.into() }).collect();
            let targets = blocks.iter().enumerate().flat_map(|(from, it)| it.2.iter().map(move |to| (from, to)));
            let edges: Vec<(usize, usize)> = targets.map(|(from, to)| (from, to % sizes.len())).collect();
            let Layout { size, frames, routes } = lay_out(&sizes, &edges);
            let covered = |start, end| frames.iter().filter(|frame| overlaps(frame, start, end)).count();
            for &Frame { x, y, width, height } in &frames {
                prop_assert_eq!(covered((x, y), (x + width, y + height)), 1);
                prop_assert!(x > 0.0 && x + width < size.width && y + height < size.height);
            }
            for (route, &(from, to)) in routes.iter().zip(&edges) {
                let (first, last) = (route[0], route[route.len() - 1]);
                prop_assert!(overlaps(&frames[from], (first.0, first.1 - 1.0), first));
                prop_assert!(overlaps(&frames[to], last, (last.0, last.1 + 1.0)));
                for &[(x1, y1), (x2, y2)] in route.array_windows() {
                    prop_assert_eq!(covered((x1.min(x2), y1.min(y2)), (x1.max(x2), y1.max(y2))), 0);
                }
            }
        }
    }
}
