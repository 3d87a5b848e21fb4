//! The states of a product: tuples of derivatives, each of which stands for the words that all its parts match.

use crate::model::derivatives::{Derivatives, Steps, by_class};
use crate::model::expression::{Derivative, DerivativeId};

/// Visits each successor by the letters of `class` of the state whose parts have these `steps`.
pub fn successors<E>(
    steps: &[Steps],
    class: u32,
    mut visit: impl FnMut(&[DerivativeId]) -> Result<(), E>,
) -> Result<(), E> {
    if steps.iter().any(|own| by_class(own, class).is_empty()) {
        return Ok(());
    }
    let options = Vec::from_iter(steps.iter().map(|own| by_class(own, class)));
    let mut chosen = vec![0; options.len()];
    let mut next = Vec::from_iter(options.iter().map(|own| own[0].1));
    loop {
        visit(&next)?;
        // The choices count up like the digits of a number.
        let Some(last) = (0..options.len()).find(|&part| chosen[part] + 1 < options[part].len()) else { return Ok(()) };
        chosen[last] += 1;
        chosen[..last].fill(0);
        (0..=last).for_each(|part| next[part] = options[part][chosen[part]].1);
    }
}

/// What a state has in common with all that may cover it: its parts other than complements.
pub fn key(derivatives: &Derivatives, state: &[DerivativeId]) -> Vec<Option<DerivativeId>> {
    let is_complement = |part| matches!(derivatives[part], Derivative::All | Derivative::NoneOf(_));
    state.iter().map(|&part| (!is_complement(part)).then_some(part)).collect()
}

/// Whether `larger` has all the words of `smaller`, which has the same key, because each complement excludes less.
pub fn covers(derivatives: &Derivatives, larger: &[DerivativeId], smaller: &[DerivativeId]) -> bool {
    larger.iter().zip(smaller).all(|(&large, &small)| match (&derivatives[large], &derivatives[small]) {
        (Derivative::All, _) => true,
        (Derivative::NoneOf(few), Derivative::NoneOf(many)) => {
            few.len() <= many.len() && few.iter().all(|part| many.binary_search(part).is_ok())
        }
        _ => large == small,
    })
}
