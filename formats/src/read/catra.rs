//! The `.par` format of Catra and OSTRICH.
//!
//! Where Catra itself would give a file another meaning, this reader says so in a warning.

use foldhash::HashMap;

use crate::model::automaton::{Alphabet, Label, Letter};
use crate::model::form::Form;
use crate::model::formulas::Sort;
use crate::model::linear::{Terms, Var, collect};
use crate::model::nodes::Lit;
use crate::read::builder::{Builder, Value};
use crate::read::draft::{self, Draft, Graph};
use crate::read::infix::{self, Scope, Syntax};
use crate::read::tokens::{Kind, Tokens};
use crate::source::diagnostic::{Fault, Outcome, cite};

/// The words that start an item.
pub(crate) const ITEMS: [&str; 4] = ["counter", "automaton", "synchronised", "constraint"];

const LAST_LETTER: Letter = Alphabet::JOINT - 1;

/// Where a counter is updated.
struct Updates<'a> {
    name: &'a str,
    /// The offsets of its first update and of the latest.
    first: usize,
    latest: usize,
    /// Whether an update lies on a path to an accepting state. An update by 0 counts wherever it is.
    live: bool,
}

struct Reader<'a, 'b> {
    tokens: Tokens<'a>,
    builder: Builder,
    updated: HashMap<Var, Updates<'a>>,
    /// The offset of the automaton that is being read.
    automaton_at: usize,
    warnings: &'b mut Vec<Fault>,
}

pub(crate) fn read(text: &str, form: Form, warnings: &mut Vec<Fault>) -> Outcome<Draft> {
    let (tokens, builder) = (Tokens::new(text)?, Builder::new(form, text.len()));
    let start = tokens.at;
    let mut reader = Reader { tokens, builder, updated: HashMap::default(), automaton_at: 0, warnings };
    let (mut scope, mut declared) = (Scope::default(), Vec::new());
    let (mut groups, mut constraints) = (Vec::new(), Vec::new());
    loop {
        if reader.tokens.eat("counter")? {
            reader.tokens.expect("int")?;
            for (at, name) in reader.names()? {
                let var = reader.builder.declare(name, Sort::Int);
                if scope.insert(name.to_owned(), vec![Value::Number(var.into())]).is_none() {
                    declared.push((var, at));
                }
            }
        } else if reader.tokens.eat("constraint")? {
            // It is read last, when all counters are known.
            constraints.push(reader.tokens.clone());
            while reader.tokens.text != ";" && reader.tokens.kind != Kind::End {
                reader.tokens.advance()?;
            }
        } else if reader.tokens.eat("synchronised")? {
            groups.push(reader.group()?);
        } else if reader.tokens.text == "automaton" {
            groups.push(vec![reader.machine()?]);
        } else {
            return Err(reader.tokens.unexpected("`counter`, `automaton`, `synchronised` or `constraint`"));
        }
        reader.tokens.expect(";")?;
        if reader.tokens.kind == Kind::End {
            break;
        }
    }
    let Reader { mut builder, updated, warnings, .. } = reader;
    let undeclared = updated.values().filter(|updates| !scope.contains_key(updates.name));
    if let Some((at, name)) = undeclared.map(|updates| (updates.first, updates.name)).min() {
        let cause = format!("the counter {} is not declared", cite(name));
        return Err(Fault::new(at, cause, "declare it with `counter int`"));
    }
    let read = |tokens| infix::read(tokens, Syntax::Catra, &mut scope, &mut builder, warnings);
    let conjuncts = constraints.iter_mut().map(read).collect::<Outcome<Vec<_>>>()?;
    let constraint = builder.and(&conjuncts);
    let mut free = builder.formulas.support(&[constraint.lit]).vars;
    for Updates { name, first, .. } in free.iter().filter_map(|var| updated.get(var)).filter(|updates| !updates.live) {
        let cause = format!("only transitions that no accepted run takes update {}", cite(name));
        warnings.push(Fault::new(*first, cause, "here the counter stays 0, but Catra leaves it free"));
    }
    // A counter that no automaton updates may have any value.
    free.retain(|var| builder.formulas.variables[*var].is_shared() && !updated.contains_key(var));
    let holds = builder.quantify(true, free, constraint);

    let mut draft = Draft::new(draft::Kind::Catra, start, builder.formulas, declared, holds);
    draft.counters = draft.declared.iter().map(|(var, _)| *var).filter(|v| updated.contains_key(v)).collect();
    draft.groups = if groups.is_empty() { vec![vec![one_state(false)]] } else { groups };
    Ok(draft)
}

/// The automaton of all words, or of the empty word alone.
fn one_state(all_words: bool) -> Graph {
    let mut graph = Graph::new("start", 0);
    if all_words {
        graph.connect("start", Label(vec![(0, LAST_LETTER)]), Vec::new(), "start", 0);
    }
    graph.accept("start", Lit::TRUE.into(), 0, &mut Vec::new());
    graph
}

impl<'a> Reader<'a, '_> {
    fn group(&mut self) -> Outcome<Vec<Graph>> {
        let at = self.tokens.at;
        self.tokens.expect("{")?;
        let mut group = Vec::new();
        while !self.tokens.eat("}")? {
            group.push(self.machine()?);
            self.tokens.expect(";")?;
        }
        if group.is_empty() {
            let help = "here it reads a word of its own, which may be any, but Catra skips it";
            self.warnings.push(Fault::new(at, "this block has no automaton", help));
            group.push(one_state(true));
        }
        Ok(group)
    }

    fn machine(&mut self) -> Outcome<Graph> {
        self.tokens.expect("automaton")?;
        let (start, machine) = self.name()?;
        self.automaton_at = start;
        self.tokens.expect("{")?;
        let (mut initial, mut accepting, mut edges) = (None, Vec::new(), Vec::new());
        while !self.tokens.eat("}")? {
            let (at, first) = self.name()?;
            if self.tokens.eat("->")? {
                edges.push((at, first, self.name()?.1, self.range()?, self.update()?));
            } else if first == "accepting" {
                accepting.extend(self.names()?);
            } else if first != "init" {
                return Err(self.tokens.unexpected(&format!("`->` after the state {}", cite(first))));
            } else if initial.replace(self.name()?).is_some() {
                return Err(Fault::new(at, "a second initial state", "an automaton has one `init`"));
            }
            self.tokens.expect(";")?;
        }
        let missing = || Fault::new(start, format!("{} has no initial state", cite(machine)), "add `init`");
        let (initial_at, initial) = initial.ok_or_else(missing)?;
        let mut graph = Graph::new(initial, self.automaton_at);
        graph.name = machine.to_owned();
        for (at, from, to, (first, last), update) in edges {
            if first <= last {
                graph.connect(from, Label(vec![(first, last)]), update, to, at);
            } else {
                let cause = format!("the range from {first} to {last} has no letter");
                self.warnings.push(Fault::new(at, cause, "the transition is never taken"));
            }
        }
        graph.question_initial(initial_at, self.warnings);
        for (at, name) in accepting {
            graph.accept(name, Lit::TRUE.into(), at, self.warnings);
        }
        for (var, _) in graph.live_transitions().flat_map(|transition| &transition.update) {
            self.updated.entry(*var).and_modify(|updates| updates.live = true);
        }
        Ok(graph)
    }

    fn range(&mut self) -> Outcome<(Letter, Letter)> {
        self.tokens.expect("[")?;
        let range = if self.tokens.eat("any")? {
            (0, LAST_LETTER)
        } else {
            let first = self.letter()?;
            (first, if self.tokens.eat(",")? { self.letter()? } else { first })
        };
        self.tokens.expect("]")?;
        Ok(range)
    }

    fn letter(&mut self) -> Outcome<Letter> {
        let code = match self.tokens.kind {
            Kind::Character => self.tokens.text.chars().nth(1).map(Letter::from),
            _ => self.tokens.text.parse().ok(),
        };
        let expected = || self.tokens.unexpected("a letter (0 to 65535, or `#` and such a character)");
        let letter = code.filter(|&code| code <= LAST_LETTER).ok_or_else(expected)?;
        self.tokens.advance()?;
        Ok(letter)
    }

    fn update(&mut self) -> Outcome<Terms> {
        let (mut terms, start) = (Vec::new(), self.tokens.at);
        if self.tokens.eat("{")? {
            while !self.tokens.eat("}")? {
                if !terms.is_empty() {
                    self.tokens.expect(",")?;
                }
                let (at, name) = self.name()?;
                let var = self.builder.declare(name, Sort::Int);
                let subtracts = self.tokens.eat("-=")?;
                if !subtracts && !self.tokens.eat("+=")? {
                    return Err(self.tokens.unexpected("`+=` or `-=`"));
                }
                let (negative, amount) = (self.tokens.eat("-")?, self.tokens.numeral()?);
                self.note_update(var, name, at, start).live |= amount.is_zero();
                terms.push((var, if subtracts == negative { amount } else { -amount }));
            }
        }
        Ok(collect(terms))
    }

    /// Records an update of a counter at `at`, in the braces that open at `braces_at`.
    fn note_update(&mut self, var: Var, name: &'a str, at: usize, braces_at: usize) -> &mut Updates<'a> {
        let updates = self.updated.entry(var).or_insert(Updates { name, first: at, latest: at, live: false });
        let previous = std::mem::replace(&mut updates.latest, at);
        let mut warn = |cause, help| self.warnings.push(Fault::new(at, format!("{} {cause}", cite(name)), help));
        if previous < self.automaton_at {
            warn("is updated by two automata", "here their updates add up, but Catra refuses the file");
        } else if (braces_at..at).contains(&previous) {
            warn("is updated twice by one transition", "here the updates add up, but Catra keeps the last");
        }
        updates
    }

    fn name(&mut self) -> Outcome<(usize, &'a str)> {
        if !matches!(self.tokens.kind, Kind::Word | Kind::Numeral) {
            return Err(self.tokens.unexpected("a name"));
        }
        let name = (self.tokens.at, self.tokens.text);
        self.tokens.advance()?;
        Ok(name)
    }

    /// Names with commas between them, up to a semicolon.
    fn names(&mut self) -> Outcome<Vec<(usize, &'a str)>> {
        let mut names = Vec::new();
        while names.is_empty() && self.tokens.text != ";" || self.tokens.eat(",")? {
            names.push(self.name()?);
        }
        Ok(names)
    }
}
