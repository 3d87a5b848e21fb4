//! Properties of the regular separability and the regularity of automata with counters.

use proptest::collection::vec;
use proptest::prelude::*;
use sepcert::{Answer, Question, Verdict};
use sepcert_formats::Int;
use sepcert_formats::model::answer::{Certificate, CycleWord};
use sepcert_formats::model::automaton::Alphabet;
use sepcert_formats::model::problem::Subject;
use sepcert_tests::ask::{answer, verdict, verdict_by_rays};
use sepcert_tests::random::automata::{
    COUNTERS, MAX_DFA_STATES, MAX_UPDATE, Pair, Parikh, dfa, hidden_dfa, parikh, parikh_pair, vass,
};
use sepcert_tests::random::condition::{MAX_COEFFICIENT, MAX_CONSTANT, condition};
use sepcert_tests::random::seeded;

fn word(number: &Int) -> i64 {
    number.word().expect("small automata have cycle words with small numbers")
}

fn cycle_word(answer: &Answer) -> Option<&CycleWord> {
    if let Certificate::CycleWord(word) = &answer.certificate { Some(word) } else { None }
}

/// A value of `k` at which the rates outweigh all that is fixed in any target, and that is a
/// multiple of the length of any loop of a random DFA.
fn suitable_k(pattern: &CycleWord) -> i64 {
    let repeats = pattern.cycles.iter().map(|cycle| word(&cycle.exponent).abs() * cycle.moves.len() as i64);
    let fixed_moves = repeats.sum::<i64>() + pattern.skeleton.len() as i64;
    let least = fixed_moves * MAX_UPDATE * MAX_COEFFICIENT * COUNTERS as i64 + MAX_CONSTANT + 1;
    let period: i64 = (1..=MAX_DFA_STATES as i64).product();
    (least / period + 2) * period
}

/// Whether the readings are short enough to write out.
fn is_short(pattern: &CycleWord) -> bool {
    let moves_per_k = pattern.flows.iter().flatten().map(word).sum::<i64>();
    suitable_k(pattern).saturating_mul(moves_per_k + 1) <= 1_000_000
}

/// The moves of one side's reading, written out.
fn reading(pattern: &CycleWord, side: usize, k: i64) -> Vec<usize> {
    let (mut moves, mut done) = (Vec::new(), 0);
    for cycle in &pattern.cycles {
        moves.extend(&pattern.skeleton[done..cycle.after]);
        let times = usize::try_from(word(&cycle.exponent) + k * word(&cycle.rates[side])).expect("k is large");
        moves.extend(cycle.moves.repeat(times));
        done = cycle.after;
    }
    moves.extend(&pattern.skeleton[done..]);
    moves
}

fn letters(answer: &Answer, pattern: &CycleWord, moves: &[usize]) -> String {
    let Subject::Languages(Alphabet::Named(names), _) = &answer.problem.subject else { panic!("letters have names") };
    moves.iter().filter_map(|&step| pattern.moves[step].letter).map(|letter| &names[letter as usize][..]).collect()
}

/// The letters of one side's reading, if the simulator of that side accepts them.
fn accepted_reading(answer: &Answer, pattern: &CycleWord, side: usize, automaton: &Parikh) -> Option<String> {
    let moves = reading(pattern, side, suitable_k(pattern));
    let run = moves.iter().filter_map(|&step| pattern.moves[step].transitions[side]);
    let read: String = run.clone().filter_map(|position| automaton.transitions[position].letter).collect();
    (automaton.accepts(run) && read == letters(answer, pattern, &moves)).then_some(read)
}

/// Whether `run`, with at most `more` further transitions, accepts.
fn accepts_within(automaton: &Parikh, run: &[usize], more: usize) -> bool {
    let state = run.last().map_or(0, |&last| automaton.transitions[last].to);
    let mut next = (0..automaton.transitions.len()).filter(|&position| automaton.transitions[position].from == state);
    automaton.accepts(run.iter().copied())
        || more > 0 && next.any(|position| accepts_within(automaton, &[run, &[position]].concat(), more - 1))
}

#[test]
fn equal_blocks_against_a_longer_second_block_give_the_shortest_pattern() {
    let blocks = |target: &str| {
        let transitions = r#"[("p", "a", [1, 0], "p"), ("p", "", [0, 0], "q"), ("q", "b", [0, 1], "q")]"#;
        format!(
            r#"Parikh(counters: ["n", "m"], initial: "p", transitions: {transitions}, accept: {{"q": "{target}"}})"#
        )
    };
    let file = format!("Pair(left: {}, right: {})", blocks("n = m"), blocks("n < m"));
    let answer = answer(Question::Separate, file.as_str());
    let pattern = cycle_word(&answer).expect("the languages are inseparable");
    assert_eq!(letters(&answer, pattern, &pattern.skeleton), "");
    let cycles = pattern.cycles.iter().map(|cycle| {
        (letters(&answer, pattern, &cycle.moves), word(&cycle.exponent), Vec::from_iter(cycle.rates.iter().map(word)))
    });
    assert_eq!(Vec::from_iter(cycles), [("a".to_owned(), 0, vec![1, 1]), ("b".to_owned(), 0, vec![1, 2])]);
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn both_readings_are_accepted_and_no_small_dfa_tells_them_apart(pair in parikh_pair(), dfas in vec(dfa(), 3)) {
        let answer = answer(Question::Separate, &pair);
        prop_assert_eq!(answer.verdict, verdict_by_rays(Question::Separate, &pair));
        if let Some(pattern) = cycle_word(&answer) {
            prop_assume!(is_short(pattern));
            let readings = [(0, &pair.0), (1, &pair.1)].map(|(side, automaton)| {
                accepted_reading(&answer, pattern, side, automaton).expect("each side accepts its reading")
            });
            for dfa in dfas {
                let [left, right] = readings.each_ref().map(|read| read.chars().fold(0, |state, c| dfa.step(state, c)));
                prop_assert_eq!(left, right);
            }
        }
    }

    #[test]
    fn emptiness_agrees_with_the_simulator(automaton in parikh()) {
        let answer = answer(Question::Empty, &automaton);
        prop_assert_eq!(answer.verdict, verdict_by_rays(Question::Empty, &automaton));
        match cycle_word(&answer) {
            Some(pattern) => prop_assert!(accepted_reading(&answer, pattern, 0, &automaton).is_some()),
            None => prop_assert!(!accepts_within(&automaton, &[], 5)),
        }
    }

    #[test]
    fn languages_around_a_hidden_dfa_are_separable(pair in hidden_dfa()) {
        prop_assert_eq!(verdict(Question::Separate, &pair), Verdict::Separable);
    }

    #[test]
    fn swapping_the_sides_keeps_the_verdict(pair in parikh_pair()) {
        prop_assert_eq!(verdict(Question::Separate, &pair), verdict(Question::Separate, &Pair(&pair.1, &pair.0)));
    }

    #[test]
    fn translating_a_vass_keeps_the_verdict(pair in (vass(), vass()).prop_map(|(left, right)| Pair(left, right))) {
        let expected = verdict(Question::Separate, &pair);
        let [left, right] = [&pair.0, &pair.1].map(|vass| Parikh::from(vass.clone()));
        prop_assert_eq!(verdict(Question::Separate, &Pair(&left, &pair.1)), expected);
        prop_assert_eq!(verdict(Question::Separate, &Pair(&left, &right)), expected);
    }

    #[test]
    fn blocks_are_regular_exactly_if_their_lengths_are_decomposable(target in condition(3)) {
        let lengths = format!(r#"Formula(over: Nat, variables: ["x0", "x1", "x2"], holds: "{target}")"#);
        let decomposable = verdict(Question::Decompose, lengths.as_str()) == Verdict::Decomposable;
        let blocks = Parikh::blocks(3, &target);
        prop_assert_eq!(verdict(Question::Regular, &blocks) == Verdict::Regular, decomposable, "{:?}", blocks);
    }

    /// One counter alone grows without bound, so the language is regular. Between the loops the graph is
    /// acyclic, and thresholds on an edge there need to tell only whether it is taken.
    #[test]
    fn edges_outside_loops_need_no_threshold_past_one(
        states in vec((1..4_usize, 1..4_usize, any::<bool>(), prop::option::of(1..4_i64)), 2..14),
    ) {
        let (mut transitions, mut accept) = (String::new(), String::new());
        for (state, &(on_a, on_b, has_loop, factor)) in states.iter().enumerate() {
            let moves = [("a", [1, 0], on_a), ("b", [0, 1], on_b), ("c", [1, 0], 0)];
            for (letter, update, ahead) in &moves[..2 + usize::from(has_loop)] {
                transitions += &format!(r#"("s{state}", "{letter}", {update:?}, "s{}"),"#, state + ahead);
            }
            accept.extend(factor.map(|factor| format!(r#""s{state}": "a <= {factor}*b","#)));
        }
        let file = format!(r#"Parikh(counters: ["a", "b"], initial: "s0", transitions: [{transitions}], accept: {{{accept}}})"#);
        let answer = answer(Question::Regular, file.as_str());
        let Certificate::Refutation { separator, .. } = answer.certificate else { panic!("{file} is regular") };
        let counted = separator.values().filter(|seen| seen.thresholds.as_ref().is_some_and(|(_, high)| !high.is_one()));
        prop_assert!(counted.count() <= states.iter().filter(|(_, _, has_loop, _)| *has_loop).count());
    }

    #[test]
    fn the_same_automata_give_the_same_bytes(pair in parikh_pair()) {
        prop_assert_eq!(answer(Question::Separate, &pair).to_ron(), answer(Question::Separate, &pair).to_ron());
    }
}
