//! Sorting and ranks. Each use of the library's sorts adds kilobytes to the page's download.

/// A stable insertion sort, by a key that rises.
pub(crate) fn sort_by<T>(items: &mut [T], key: impl Fn(&T) -> f64) {
    for next in 1..items.len() {
        let own = key(&items[next]);
        let place = items[..next].partition_point(|other| key(other) <= own);
        (place..next).rev().for_each(|at| items.swap(at, at + 1));
    }
}

/// The value below which `share` of `values` lie, or 0 if there are none. It reorders them.
pub(crate) fn quantile(values: &mut [f32], share: f32) -> f32 {
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    let index = last.min((share * values.len() as f32) as usize);
    *values.select_nth_unstable_by(index, f32::total_cmp).1
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_stable_sort_of_the_library() {
        let mut ours: Vec<(u32, u32)> = (0..200).map(|n| (n * n * 7 % 23, n)).collect();
        let mut theirs = ours.clone();
        sort_by(&mut ours, |item| item.0.into());
        theirs.sort_by_key(|item| item.0);
        assert_eq!(ours, theirs);
    }
}
