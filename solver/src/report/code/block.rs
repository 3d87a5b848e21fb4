//! A formula as a few assignments and a result, in any language with infix operators.
//!
//! A part gets a temporary if it is shared, or if the text around it would grow too long. So the code is linear in
//! the formula, and no expression is deep enough to trouble a parser. Every operation is total, so it does no harm
//! that a temporary is computed before it is needed.

use std::collections::{HashMap, HashSet};

use sepcert_formats::Int;
use sepcert_formats::model::formulas::Sort;
use sepcert_formats::model::nodes::Lit;
use sepcert_formats::write::outline::{Operator, Outline, Part};

use super::function::Function;
use super::names::Names;

/// The longest text that is repeated, and the most text in the operands of one operator.
const LONGEST_SHARED: usize = 30;
const LONGEST_OPERANDS: usize = 66;

/// How tightly a text binds.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Conditional,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Atom,
}

/// An expression, and what its language must know about its value.
#[derive(Clone)]
pub struct Term<Type> {
    pub text: String,
    pub level: Level,
    pub of: Type,
}

impl<Type> Term<Type> {
    pub fn atom(text: String, of: Type) -> Term<Type> {
        Term { text, level: Level::Atom, of }
    }

    /// The text, in brackets unless it binds as tightly as `needed`.
    pub fn at(&self, needed: Level) -> String {
        if self.level < needed { format!("({})", self.text) } else { self.text.clone() }
    }

    /// The operator between two terms, spelt as `sign`. A conjunction in a disjunction gets brackets.
    pub fn infix(&self, operator: Operator, sign: &str, right: &Term<Type>, of: Type) -> Term<Type> {
        let [level, before, after] = match operator {
            Operator::Or if self.level == Level::Or => [Level::Or, Level::Or, Level::Comparison],
            Operator::Or => [Level::Or, Level::Comparison, Level::Comparison],
            Operator::And => [Level::And; 3],
            Operator::Add | Operator::Subtract => [Level::Sum, Level::Sum, Level::Product],
            Operator::Multiply | Operator::Div | Operator::Mod => [Level::Product, Level::Atom, Level::Atom],
            _ => [Level::Comparison, Level::Sum, Level::Sum],
        };
        Term { text: format!("{} {sign} {}", self.at(before), right.at(after)), level, of }
    }
}

/// The sign that Python and C share for a comparison or for arithmetic.
pub fn sign(operator: Operator) -> &'static str {
    match operator {
        Operator::Equal => "==",
        Operator::Distinct => "!=",
        Operator::AtMost => "<=",
        Operator::Less => "<",
        Operator::AtLeast => ">=",
        Operator::Greater => ">",
        Operator::Add => "+",
        Operator::Subtract => "-",
        Operator::Multiply => "*",
        Operator::Mod => "%",
        _ => unreachable!("each language spells the other operators of an outline itself"),
    }
}

/// How a language writes the parts of an outline. `Self` is what it knows about a value.
pub trait Syntax: Clone {
    fn truth(value: bool) -> Term<Self>;
    fn variable(sort: Sort) -> Self;
    /// `number` is not negative.
    fn numeral(number: &Int) -> Term<Self>;
    /// One operand for a negation of either kind, three for `ite`, and otherwise two. A divisor is a positive numeral.
    fn apply(operator: Operator, operands: &[Term<Self>]) -> Term<Self>;
}

pub struct Block<Type> {
    /// Each has a name, and mentions only earlier ones.
    pub temporaries: Vec<(String, Term<Type>)>,
    pub result: Term<Type>,
}

impl<Type: Syntax> Block<Type> {
    /// The block of one of the cases of `function`.
    pub fn of(function: &Function, case: Lit, names: &mut Names) -> Block<Type> {
        let position = |var| {
            let position = function.variables.get_index_of(&function.formulas.variables[var]);
            position.expect("the certifier accepts only formulas on the shared variables")
        };
        let outline = Outline::new(&function.formulas, case, &|var| position(var).to_string());
        let mut uses = vec![0_usize; outline.parts.len()];
        uses[outline.root] = 1;
        for (id, part) in outline.parts.iter().enumerate().rev() {
            if let (Part::Apply(_, operands), 1..) = (part, uses[id]) {
                operands.iter().for_each(|&operand| uses[operand] += 1);
            }
        }
        let mut writer = Writer { names, temporaries: Vec::new() };
        let mut terms = HashMap::new();
        for (id, part) in outline.parts.iter().enumerate().filter(|&(id, _)| uses[id] > 0) {
            let mut term = match part {
                Part::Word(word) => writer.word(word, function),
                Part::Numeral(number) => Type::numeral(number),
                Part::Apply(operator, operands) => {
                    writer.apply(*operator, operands.iter().map(|operand| Term::clone(&terms[operand])).collect())
                }
                Part::Quantifier(_) => unreachable!("the certifier accepts only formulas without quantifiers"),
            };
            if uses[id] > 1 && term.text.len() > LONGEST_SHARED {
                writer.bind(&mut term);
            }
            terms.insert(id, term);
        }
        let mut block = Block { temporaries: writer.temporaries, result: Term::clone(&terms[&outline.root]) };
        block.drop_unused();
        block
    }

    /// A language may have decided a comparison without its operands.
    fn drop_unused(&mut self) {
        let mut needed = HashSet::<String>::from_iter(identifiers(&self.result.text).map(str::to_owned));
        for (name, term) in self.temporaries.iter().rev() {
            if needed.contains(name) {
                needed.extend(identifiers(&term.text).map(str::to_owned));
            }
        }
        self.temporaries.retain(|(name, _)| needed.contains(name));
    }
}

/// The identifiers and numerals in some code without strings.
pub fn identifiers(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
}

struct Writer<'a, Type> {
    names: &'a mut Names,
    temporaries: Vec<(String, Term<Type>)>,
}

impl<Type: Syntax> Writer<'_, Type> {
    /// A word is a truth value, or the position of a variable.
    fn word(&self, word: &str, function: &Function) -> Term<Type> {
        let Ok(position) = word.parse::<usize>() else { return Type::truth(word == "true") };
        let (_, sort) = function.variables[position].declaration().expect("a shared variable has a name");
        Term::atom(self.names.parameters[position].clone(), Type::variable(sort))
    }

    fn apply(&mut self, operator: Operator, operands: Vec<Term<Type>>) -> Term<Type> {
        if operator == Operator::Ite || operands.len() == 1 {
            return self.shortly(operator, operands);
        }
        let joined = operands.into_iter().reduce(|left, right| self.shortly(operator, vec![left, right]));
        joined.expect("an operator has operands")
    }

    /// Applies `operator`, once the longest operands have names.
    fn shortly(&mut self, operator: Operator, mut operands: Vec<Term<Type>>) -> Term<Type> {
        while operands.iter().map(|operand| operand.text.len()).sum::<usize>() > LONGEST_OPERANDS {
            let compound = operands.iter_mut().filter(|operand| operand.level < Level::Atom);
            let Some(longest) = compound.max_by_key(|operand| operand.text.len()) else { break };
            self.bind(longest);
        }
        Type::apply(operator, &operands)
    }

    fn bind(&mut self, term: &mut Term<Type>) {
        let name = self.names.temporary();
        let value = std::mem::replace(term, Term::atom(name.clone(), term.of.clone()));
        self.temporaries.push((name, value));
    }
}
