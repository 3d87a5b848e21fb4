//! What a result states, in words: the problem as it was understood, and the claim about it.
//!
//! A result may be forged, so its names are not taken at face value. Each is written so that it
//! cannot pass for another name, or for a part of the statement.

use std::collections::BTreeSet;

use foldhash::HashMap;

use super::clauses;
use super::names::{infix_name, labels, unmistakable};
use super::pattern::{self, Patterns};
use crate::model::answer::{Answer, Certificate, Shape, Verdict};
use crate::model::automaton::{Alphabet, Automaton, Label, Language, Letter};
use crate::model::expression::{Description, Expression};
use crate::model::formulas::{Formulas, Sort, Variable};
use crate::model::int::Int;
use crate::model::linear::{Var, collect};
use crate::model::nodes::Lit;
use crate::model::problem::{Problem, Set, Subject};

/// A way to write labels, such as [`label_name`].
pub type LabelWriter = fn(&Label, &Alphabet) -> String;

/// The problem and the claims of a result that the certifier has accepted.
pub fn statement(answer: &Answer) -> Vec<String> {
    let mut page = Page::of(&answer.problem, label_name);
    page.lines.push(format!("claim: {}", claim(answer)));
    if let Some((formulas, lit)) = answer.eliminated() {
        page.lines.push(format!("quantifier-free formula: {}", page.formula(&formulas, lit)));
    }
    if let (Certificate::Invariant(invariant), Subject::Clauses(system)) =
        (&answer.certificate, &answer.problem.subject)
    {
        let kind = if invariant.monadic { "monadic invariant" } else { "invariant" };
        let signatures = clauses::signatures(system, &|var| page.variable(&answer.problem.formulas, var));
        for (signature, &lit) in signatures.iter().zip(&invariant.holds) {
            page.lines.push(format!("{kind} of {signature}: {}", page.formula(&invariant.formulas, lit)));
        }
    }
    if let Some(explicit) = answer.separator() {
        match (&explicit.shape, &answer.problem.subject) {
            (Shape::Interpolants(lits) | Shape::Relational(lits), Subject::Sets(sets)) => {
                let kind = if let Shape::Relational(_) = explicit.shape { "relational" } else { "monadic" };
                for (&lit, name) in lits.iter().zip(set_names(sets)) {
                    page.lines.push(format!("{kind} interpolant of {name}: {}", page.formula(&explicit.formulas, lit)));
                }
            }
            (Shape::Dfa(dfa), Subject::Languages(alphabet, _) | Subject::Patterns(alphabet, ..)) => {
                page.lines.push("separating DFA:".to_owned());
                page.automaton(dfa, &Letters::new(alphabet, label_name), &explicit.formulas);
            }
            _ => {}
        }
    }
    page.lines
}

/// The variables, and the sets, languages or clauses.
pub fn problem(answer: &Answer) -> Vec<String> {
    problem_with(answer, label_name)
}

/// Like [`problem`], with each label of characters written as `characters` says.
pub fn problem_with(answer: &Answer, characters: LabelWriter) -> Vec<String> {
    Page::of(&answer.problem, characters).lines
}

/// What the verdict means.
pub fn claim(answer: &Answer) -> String {
    let problem = &answer.problem;
    let monadic =
        if problem.parameters.is_empty() { "monadic formula" } else { "formula monadic outside the parameters" };
    let has_vectors = problem.formulas.variables.iter().any(|(_, variable)| variable.is_shared());
    let some = match answer.verdict {
        Verdict::Separable | Verdict::Decomposable | Verdict::Regular | Verdict::Nonempty => "some",
        Verdict::Inseparable | Verdict::NotDecomposable | Verdict::NotRegular | Verdict::Empty => "no",
        Verdict::Eliminated => return "the quantifier-free formula defines the set".to_owned(),
        Verdict::Safe => return "`false` cannot be derived from the clauses".to_owned(),
        Verdict::Unsafe => return "`false` can be derived from the clauses".to_owned(),
    };
    let rest = match (answer.verdict, &problem.subject) {
        (Verdict::Empty | Verdict::Nonempty, Subject::Sets(_)) => "point lies in the set".to_owned(),
        (Verdict::Empty | Verdict::Nonempty, _) => "word is accepted".to_owned(),
        (Verdict::Decomposable | Verdict::NotDecomposable, _) => format!("{monadic} defines the set"),
        (Verdict::Regular | Verdict::NotRegular, _) => "finite automaton accepts exactly the language".to_owned(),
        (_, Subject::Sets(sets)) if sets.len() > 2 => {
            format!("choice of one {monadic} per set, each following from its set, has no common point")
        }
        (_, Subject::Sets(_)) => format!("{monadic} is true on all of the first set and none of the second"),
        _ if has_vectors => "recognizable set has all of the left language and none of the right".to_owned(),
        _ => "regular language has all of the left language and none of the right".to_owned(),
    };
    format!("{some} {rest}")
}

fn set_names(sets: &[Set]) -> Vec<String> {
    labels(sets.iter().map(|set| &set.name))
}

/// The lines of a statement so far.
struct Page<'a> {
    lines: Vec<String>,
    /// How the name of each variable is written, in whichever table it occurs.
    spellings: HashMap<&'a str, String>,
}

impl<'a> Page<'a> {
    /// The statement of `problem`.
    fn of(problem: &'a Problem, characters: LabelWriter) -> Page<'a> {
        let formulas = &*problem.formulas;
        let names =
            Vec::from_iter(formulas.variables.iter().filter_map(|(_, variable)| Some(variable.declaration()?.0)));
        let spellings = names.iter().copied().zip(unmistakable(&names).iter().map(|name| infix_name(name))).collect();
        let mut page = Page { lines: Vec::new(), spellings };
        match &problem.subject {
            Subject::Sets(sets) => {
                page.variables(problem, &BTreeSet::new());
                page.sets(sets, formulas);
            }
            Subject::Clauses(system) => {
                page.variables(problem, &BTreeSet::new());
                let spell = |var| page.variable(formulas, var);
                let signatures = clauses::signatures(system, &spell).into_iter().map(|own| format!("predicate {own}"));
                let lines = Vec::from_iter(signatures.chain(clauses::lines(system, formulas, &spell)));
                page.lines.extend(lines);
            }
            Subject::Patterns(alphabet, expressions, descriptions) => {
                page.descriptions(problem, descriptions, expressions, &Letters::new(alphabet, characters));
            }
            Subject::Languages(alphabet, languages) => {
                let counters = languages.iter().flat_map(|language| &language.counters).copied().collect();
                page.variables(problem, &counters);
                for (language, side) in languages.iter().zip(["left ", "right "]) {
                    page.lines.push(format!("{}language:", if languages.len() > 1 { side } else { "" }));
                    page.language(language, &counters, &Letters::new(alphabet, characters), formulas);
                }
            }
        }
        page
    }

    fn variable(&self, formulas: &Formulas, var: Var) -> String {
        let name = formulas.variables.name(var);
        self.spellings.get(name).cloned().unwrap_or_else(|| infix_name(name))
    }

    fn list(&self, formulas: &Formulas, vars: impl Iterator<Item = Var>) -> String {
        Vec::from_iter(vars.map(|var| self.variable(formulas, var))).join(", ")
    }

    fn formula(&self, formulas: &Formulas, formula: Lit) -> String {
        super::infix_with(formulas, formula, |var| self.variable(formulas, var))
    }

    /// Lists the named variables by role and sort. Private `counters` are listed with their language.
    fn variables(&mut self, problem: &Problem, counters: &BTreeSet<Var>) {
        let variables = &problem.formulas.variables;
        let local = match problem.formulas.quantifiers().next() {
            Some(_) => "existential in each side, where no quantifier binds them",
            None => "existential in each side",
        };
        let role = |var: Var| match &variables[var] {
            _ if matches!(problem.subject, Subject::Clauses(_)) => Some("variables"),
            Variable::Shared(..) if problem.parameters.binary_search(&var).is_ok() => Some("parameters"),
            Variable::Shared(..) => Some("shared"),
            _ => (!counters.contains(&var)).then_some(local),
        };
        for heading in ["variables", "shared", "parameters", local] {
            for (sort, domain) in [(Sort::Int, "Z"), (Sort::Nat, "N"), (Sort::Bool, "Bool")] {
                let declared = variables.iter().filter_map(|(var, variable)| Some((var, variable.declaration()?.1)));
                let listed = declared.filter(|&(var, own)| own == sort && role(var) == Some(heading));
                let names = self.list(&problem.formulas, listed.map(|(var, _)| var));
                if !names.is_empty() {
                    self.lines.push(format!("{heading}, in {domain}: {names}"));
                }
            }
        }
    }

    fn sets(&mut self, sets: &[Set], formulas: &Formulas) {
        let names = set_names(sets);
        for (Set { holds, parent, .. }, name) in sets.iter().zip(&names) {
            let heading = match (sets.len(), parent) {
                (1, _) => "set".to_owned(),
                (3.., Some(parent)) => format!("set {name}, child of {}", names[*parent]),
                _ => format!("set {name}"),
            };
            self.lines.push(format!("{heading}: {}", self.formula(formulas, *holds)));
        }
    }

    /// The expressions that have names, and then each language with its tests.
    fn descriptions(&mut self, problem: &Problem, all: &[Description], expressions: &[Expression], letters: &Letters) {
        let (formulas, counters) = (&problem.formulas, all.iter().flat_map(|own| &own.counters).copied().collect());
        self.variables(problem, &counters);
        let roots = Vec::from_iter(all.iter().flat_map(|own| &own.tests).map(|test| test.expression));
        let patterns = Patterns::new(expressions, &roots, |label| letters.class(label));
        for (id, text) in &patterns.named {
            if let Expression::Automaton(automaton) = &expressions[id.0] {
                self.lines.push(format!("expression e{}:", id.0));
                self.automaton(automaton, letters, formulas);
            } else {
                self.lines.push(format!("expression e{}: /{text}/", id.0));
            }
        }
        for (description, side) in all.iter().zip(["left ", "right "]) {
            self.lines.push(format!("{}language:", if all.len() > 1 { side } else { "" }));
            for test in &description.tests {
                let text = patterns.text(test.expression);
                self.lines.push(match test.counter {
                    Some(counter) => {
                        format!("  {} += 1 if the word matches /{text}/", self.variable(formulas, counter))
                    }
                    None => format!("  the word matches /{text}/"),
                });
            }
            let language = Language { names: Vec::new(), ..description.language(Vec::new()) };
            self.language(&language, &counters, letters, formulas);
        }
    }

    /// `all_counters` are those of both languages.
    fn language(&mut self, language: &Language, all_counters: &BTreeSet<Var>, letters: &Letters, formulas: &Formulas) {
        let counters = self.list(formulas, language.counters.iter().copied());
        let counters = if counters == "none" { "`none`".to_owned() } else { counters };
        self.lines.push(format!("  counters, from 0: {}", if counters.is_empty() { "none" } else { &counters }));
        // A counter of the other language alone is an ordinary local here.
        let (own, mentioned) = (BTreeSet::from_iter(&language.counters), formulas.support(&language.formulas()).vars);
        let others =
            self.list(formulas, mentioned.into_iter().filter(|v| all_counters.contains(v) && !own.contains(v)));
        if !others.is_empty() {
            self.lines.push(format!("  existential here, in Z: {others}"));
        }
        if language.groups.is_empty() {
            self.lines.push("  no automaton, so the empty word alone".to_owned());
        }
        let mut names = labels(&language.names).into_iter();
        for (word, group) in language.groups.iter().enumerate() {
            for (position, member) in group.iter().enumerate() {
                if language.automata().nth(1).is_some() {
                    let name = names.next().map(|name| format!(" ({name})")).unwrap_or_default();
                    self.lines.push(format!("  automaton {} on word {}{name}:", position + 1, word + 1));
                }
                self.automaton(member, letters, formulas);
            }
        }
        if language.constraint != Lit::TRUE {
            self.lines.push(format!("  constraint: {}", self.formula(formulas, language.constraint)));
        }
    }

    fn automaton(&mut self, automaton: &Automaton, letters: &Letters, formulas: &Formulas) {
        let states = labels(&automaton.states);
        self.lines.push(format!("    start in {}", states[automaton.initial.index()]));
        for step in &automaton.transitions {
            let (from, to, label) = (&states[step.from.index()], &states[step.to.index()], letters.label(&step.label));
            let update = changes(&step.update, |var| self.variable(formulas, var));
            self.lines.push(format!("    {from} -{label}-> {to}  {update}").trim_end().to_owned());
        }
        for (state, &target) in &automaton.accept {
            self.lines.push(format!("    accept in {} if {}", states[state.index()], self.formula(formulas, target)));
        }
    }
}

/// What a transition adds to the counters, as in `a += 1, b -= 2`.
pub fn update_name(update: &[(Var, Int)], formulas: &Formulas) -> String {
    changes(update, |var| infix_name(formulas.variables.name(var)))
}

fn changes(update: &[(Var, Int)], spell: impl Fn(Var) -> String) -> String {
    let change = |(var, amount): (Var, Int)| {
        format!("{} {}= {}", spell(var), if amount.is_negative() { '-' } else { '+' }, amount.abs())
    };
    Vec::from_iter(collect(update.to_vec()).into_iter().map(change)).join(", ")
}

/// The names of all letters of an alphabet, spelt together so that no two look alike.
struct Letters<'a> {
    alphabet: &'a Alphabet,
    names: Vec<String>,
    characters: LabelWriter,
}

impl<'a> Letters<'a> {
    fn new(alphabet: &'a Alphabet, characters: LabelWriter) -> Letters<'a> {
        let names = if let Alphabet::Named(names) = alphabet { labels(names) } else { Vec::new() };
        Letters { alphabet, names, characters }
    }

    /// The label as part of a pattern.
    fn class(&self, label: &Label) -> String {
        if *self.alphabet == Alphabet::Text { pattern::class(label) } else { format!("[{}]", self.label(label)) }
    }

    fn label(&self, label: &Label) -> String {
        match self.alphabet {
            Alphabet::Named(_) => ranges(label, self.alphabet, |letter| self.names[letter as usize].clone()),
            Alphabet::Codes | Alphabet::Text => (self.characters)(label, self.alphabet),
        }
    }
}

/// The name of a letter. Of the codes, ASCII letters and digits stand for themselves, `|` joins two
/// words, and the others are written like `#32`.
pub fn letter_name(letter: Letter, alphabet: &Alphabet) -> String {
    match (alphabet, char::from_u32(letter)) {
        (Alphabet::Named(names), _) => labels([&names[letter as usize]]).concat(),
        (Alphabet::Text, _) if letter == Letter::from(' ') => "[ ]".to_owned(),
        (Alphabet::Text, _) => pattern::character(letter),
        (Alphabet::Codes, _) if letter == Alphabet::JOINT => "|".to_owned(),
        (Alphabet::Codes, Some(character)) if character.is_ascii_alphanumeric() => character.to_string(),
        (Alphabet::Codes, _) => format!("#{letter}"),
    }
}

/// The letters of a label, or `ε` if it is silent.
pub fn label_name(label: &Label, alphabet: &Alphabet) -> String {
    ranges(label, alphabet, |letter| letter_name(letter, alphabet))
}

fn ranges(label: &Label, alphabet: &Alphabet, name: impl Fn(Letter) -> String) -> String {
    if *alphabet == Alphabet::Text && !label.is_silent() {
        return pattern::class(label);
    }
    let range = |&(first, last): &(Letter, Letter)| match alphabet {
        // The joint is no character, so it ends no range.
        Alphabet::Codes if first + 1 < last && last == Alphabet::JOINT => {
            format!("{}..{},{}", name(first), name(last - 1), name(last))
        }
        Alphabet::Codes if first < last && last != Alphabet::JOINT => format!("{}..{}", name(first), name(last)),
        _ => Vec::from_iter((first..=last).map(&name)).join(","),
    };
    if label.is_silent() { "ε".to_owned() } else { Vec::from_iter(label.0.iter().map(range)).join(",") }
}
