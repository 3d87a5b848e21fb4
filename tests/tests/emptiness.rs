//! Properties of the integer solver, asked through `empty`.

use proptest::prelude::*;
use sepcert::{Question, Verdict};
use sepcert_tests::ask::verdict;
use sepcert_tests::random::formula::{Vocabulary, small, wide};
use sepcert_tests::random::script::{boxed, planted_point};
use sepcert_tests::random::seeded;

fn emptiness(has_point: bool) -> Verdict {
    if has_point { Verdict::Nonempty } else { Verdict::Empty }
}

fn wide_vocabulary() -> Vocabulary {
    Vocabulary { integers: 3, flags: 1, coefficients: wide(), constants: wide() }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn agrees_with_enumeration((script, has_point) in boxed(Vocabulary::small(3, 2), small(4))) {
        prop_assert_eq!(verdict(Question::Empty, &script), emptiness(has_point));
    }

    #[test]
    fn agrees_with_enumeration_on_wide_numbers((script, has_point) in boxed(wide_vocabulary(), wide())) {
        prop_assert_eq!(verdict(Question::Empty, &script), emptiness(has_point));
    }

    #[test]
    fn finds_a_point_in_an_unbounded_set(script in planted_point()) {
        prop_assert_eq!(verdict(Question::Empty, &script), Verdict::Nonempty);
    }
}
