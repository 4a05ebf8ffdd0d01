//! The best way through a table of scores, by Viterbi's method.

/// What a path pays to move from one row to the next.
pub(super) struct Moves {
    /// The most columns that a step may cross.
    pub reach: usize,
    /// For each column that it crosses.
    pub step: f32,
    /// For a move to any column.
    pub jump: f32,
}

/// Adds to each score that of the best path which leads to it.
pub(super) fn accumulate(scores: &mut [f32], width: usize, moves: &Moves) {
    let mut best = vec![0.0; width];
    for start in (width..scores.len()).step_by(width) {
        let (before, row) = scores[start - width..start + width].split_at_mut(width);
        best.fill(if moves.jump.is_finite() {
            before[highest(before)] - moves.jump
        } else {
            f32::MIN
        });
        for distance in 0..=moves.reach.min(width - 1) {
            raise(&mut best[distance..], before, moves.step * distance as f32);
            raise(&mut best, &before[distance..], moves.step * distance as f32);
        }
        row.iter_mut().zip(&best).for_each(|(score, best)| *score += best);
    }
}

/// The column in each row of the path that ends at column `end` of accumulated `scores`.
pub(super) fn trace(scores: &[f32], width: usize, moves: &Moves, end: usize) -> Vec<usize> {
    let mut path = vec![end];
    for row in scores.chunks(width).rev().skip(1) {
        let here = path[path.len() - 1];
        let worth = |from: usize| row[from] - moves.step * from.abs_diff(here) as f32;
        let near = here.saturating_sub(moves.reach)..(here + moves.reach + 1).min(width);
        let near = near.fold(here, |a, b| if worth(b) > worth(a) { b } else { a });
        let far = if moves.jump.is_finite() { highest(row) } else { near };
        path.push(if row[far] - moves.jump > worth(near) { far } else { near });
    }
    path.reverse();
    path
}

/// The best path of all. There is at least one row.
pub(super) fn best(scores: &mut [f32], width: usize, moves: &Moves) -> Vec<usize> {
    accumulate(scores, width, moves);
    trace(scores, width, moves, highest(&scores[scores.len() - width..]))
}

pub(super) fn highest(row: &[f32]) -> usize {
    (0..row.len()).fold(0, |a, b| if row[b] > row[a] { b } else { a })
}

fn raise(best: &mut [f32], scores: &[f32], cost: f32) {
    for (best, score) in best.iter_mut().zip(scores) {
        *best = if score - cost > *best { score - cost } else { *best };
    }
}
