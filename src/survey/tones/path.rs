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
fn accumulate(scores: &mut [f32], width: usize, moves: &Moves) {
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
fn trace(scores: &[f32], width: usize, moves: &Moves, end: usize) -> Vec<usize> {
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

/// The first column with the highest score.
pub(super) fn highest(row: &[f32]) -> usize {
    let higher = |best: (usize, f32), (column, &score): (usize, &f32)| {
        if score > best.1 { (column, score) } else { best }
    };
    row.iter().enumerate().fold((0, f32::MIN), higher).0
}

fn raise(best: &mut [f32], scores: &[f32], cost: f32) {
    for (best, score) in best.iter_mut().zip(scores) {
        *best = if score - cost > *best { score - cost } else { *best };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_moves_only_where_that_pays() {
        let scores =
            [[3., 0., 0., 0.], [0., 3., 0., 0.], [0., 2., 2.5, 0.], [0., 3., 0., 9.]].concat();
        let path = |reach, jump| best(&mut scores.clone(), 4, &Moves { reach, step: 1.0, jump });
        assert_eq!(path(0, f32::INFINITY), [3, 3, 3, 3]);
        assert_eq!(path(1, f32::INFINITY), [0, 1, 2, 3]);
        assert_eq!(path(0, 2.0), [0, 1, 1, 3]);
    }
}
