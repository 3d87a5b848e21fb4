//! Properties of the separability of sets: independent routes to a verdict, and planted verdicts.

use proptest::prelude::*;
use sepcert::{Question, Verdict};
use sepcert_tests::ask::{Input, answer, verdict, verdict_by_rays};
use sepcert_tests::random::script::{hidden_separator, planted_rays, sides};
use sepcert_tests::random::seeded;
use sepcert_tests::random::semilinear::{Hyperlinear, Unions, hidden_congruence, unions};

/// The periods of each set whose support is twin-unbounded: those left when each set has dropped
/// its periods that move a coordinate where the other set is bounded, until none is dropped.
fn twin_periods(sets: [&Hyperlinear; 2]) -> [Vec<Vec<i64>>; 2] {
    let mut periods = sets.map(|set| set.periods.clone());
    loop {
        let before = periods.clone();
        for (mine, other) in periods.iter_mut().zip(before.iter().rev()) {
            let unbounded = |coordinate: usize| other.iter().any(|period| period[coordinate] != 0);
            mine.retain(|period| (0..period.len()).all(|coordinate| period[coordinate] == 0 || unbounded(coordinate)));
        }
        if periods == before {
            return periods;
        }
    }
}

/// The criterion of Rojas Collins, Köcher and Zetzsche: two hyperlinear sets are inseparable
/// exactly if they meet once each may also add the other's twin-unbounded periods.
fn twins_meet(left: &Hyperlinear, right: &Hyperlinear) -> bool {
    let [left_twins, right_twins] = twin_periods([left, right]);
    let coordinates = |set: &Hyperlinear, borrowed: &[Vec<i64>], side: &str| {
        let periods = [&set.periods[..], borrowed].concat();
        let reaches = |base: &Vec<i64>| {
            let equation = |(i, start): (usize, &i64)| {
                let steps = periods.iter().enumerate().map(|(j, period)| format!(" + {}*{side}{j}", period[i]));
                format!("x{i} = {start}{}", String::from_iter(steps))
            };
            Vec::from_iter(base.iter().enumerate().map(equation)).join(" && ")
        };
        let counts = (0..periods.len()).map(|j| format!("{side}{j}"));
        (Vec::from_iter(counts), Vec::from_iter(set.bases.iter().map(reaches)).join(" || "))
    };
    let ((u, first), (v, second)) = (coordinates(left, &right_twins, "u"), coordinates(right, &left_twins, "v"));
    let variables = Vec::from_iter((0..left.bases[0].len()).map(|i| format!("x{i}")).chain(u).chain(v));
    let meeting = format!(r#"Formula(over: Nat, variables: {variables:?}, holds: "({first}) && ({second})")"#);
    verdict(Question::Empty, meeting.as_str()) == Verdict::Nonempty
}

fn verdict_by_criterion(Unions { sides: [left, right], .. }: &Unions) -> Verdict {
    let inseparable = left.iter().any(|left| right.iter().any(|right| twins_meet(left, right)));
    if inseparable { Verdict::Inseparable } else { Verdict::Separable }
}

fn agrees_with_rays(question: Question, input: &impl Input) -> Result<(), TestCaseError> {
    prop_assert_eq!(verdict(question, input), verdict_by_rays(question, input));
    Ok(())
}

proptest! {
    #![proptest_config(seeded(128))]

    #[test]
    fn solver_ray_query_and_criterion_agree(unions in prop_oneof![unions(1), unions(3)]) {
        let expected = verdict_by_criterion(&unions);
        prop_assert_eq!(verdict(Question::Separate, &unions), expected);
        prop_assert_eq!(verdict_by_rays(Question::Separate, &unions), expected);
    }

    #[test]
    fn two_sides_agree_with_the_ray_query(script in sides(2, 0)) {
        agrees_with_rays(Question::Separate, &script)?;
    }

    #[test]
    fn more_sides_agree_with_the_ray_query(script in prop_oneof![sides(3, 0), sides(4, 0)]) {
        agrees_with_rays(Question::Separate, &script)?;
    }

    #[test]
    fn sides_with_a_parameter_agree_with_the_ray_query(script in prop_oneof![sides(2, 1), sides(3, 1)]) {
        agrees_with_rays(Question::Separate, &script)?;
    }

    #[test]
    fn decomposability_agrees_with_the_ray_query(script in prop_oneof![sides(1, 0), sides(1, 1)]) {
        agrees_with_rays(Question::Decompose, &script)?;
    }

    #[test]
    fn sides_around_planted_rays_are_inseparable(script in planted_rays()) {
        prop_assert_eq!(verdict(Question::Separate, &script), Verdict::Inseparable);
    }

    #[test]
    fn sides_around_a_hidden_separator_are_separable(script in hidden_separator()) {
        prop_assert_eq!(verdict(Question::Separate, &script), Verdict::Separable);
    }

    #[test]
    fn unions_around_a_hidden_congruence_are_separable(unions in hidden_congruence()) {
        prop_assert_eq!(verdict(Question::Separate, &unions), Verdict::Separable);
    }

    #[test]
    fn the_same_sets_give_the_same_bytes(script in sides(2, 0)) {
        prop_assert_eq!(answer(Question::Separate, &script).to_ron(), answer(Question::Separate, &script).to_ron());
    }
}
