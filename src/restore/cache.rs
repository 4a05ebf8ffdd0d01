/// A result that is kept until its inputs change.
pub(super) struct Cache<Inputs, T>(Option<(Inputs, T)>);

impl<Inputs, T> Default for Cache<Inputs, T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<Inputs: PartialEq, T> Cache<Inputs, T> {
    /// The result for `inputs`, for which `work` is done unless they are those of the last call.
    pub fn get(&mut self, inputs: Inputs, work: impl FnOnce() -> T) -> &T {
        // The old result goes first, so that the two are never in memory together.
        self.0.take_if(|(old, _)| *old != inputs);
        &self.0.get_or_insert_with(|| (inputs, work())).1
    }

    /// The inputs and the result of the last call.
    pub fn latest(&self) -> Option<&(Inputs, T)> {
        self.0.as_ref()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn works_again_only_for_other_inputs() {
        let (mut cache, mut calls) = (Cache::default(), 0);
        let results = [1, 1, 2, 2, 1].map(|input| {
            *cache.get(input, || {
                calls += 1;
                10 * input
            })
        });
        assert_eq!((results, calls), ([10, 10, 20, 20, 10], 3));
    }
}
