//! The meaning of the operators, which all input languages share, and the budget for applying them.
//!
//! A quantifier that is existential where it ends up needs no elimination: its variables just become
//! locals of the whole set. Where it ends up is known only later, so each formula is built in three ways.

use std::ops::Not;
use std::sync::Arc;

use crate::Int;
use crate::model::automaton::Letter;
use crate::model::expression::ExpressionId;
use crate::model::form::Form;
use crate::model::formulas::{Formulas, Sort, Variable};
use crate::model::linear::{Sum, Var};
use crate::model::nodes::Lit;
use crate::source::diagnostic::{Fault, cite};

/// The work allowed for any input. A unit is about one term of a sum, in time and in memory.
const BASE_WORK: u64 = 8_000_000;
/// The further work allowed for each byte of input.
const WORK_PER_BYTE: u64 = 4;
/// The most work that can be allowed ahead, which keeps any blow-up under 1 GB.
const MAX_WORK: u64 = 24_000_000;
/// The cost of an entry in a table, apart from its terms.
const ENTRY: u64 = 4;
/// The width of the widest product: a little under [`Int::MAX_DIGITS`], so that it can be read back.
const MAX_BITS: u64 = 330_000;

/// A formula, as one literal for each way to use it. Without a quantifier, all three are the same.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Formula {
    /// For asserting it. The variables of the outer existential quantifiers are free here.
    pub lit: Lit,
    /// For asserting its negation. The variables of the outer universal quantifiers are free here.
    denied: Lit,
    /// For any use. Every quantifier is kept.
    pub exact: Lit,
}

impl Formula {
    fn is_plain(self) -> bool {
        self.lit == self.exact && self.denied == self.exact
    }
}

impl From<Lit> for Formula {
    fn from(lit: Lit) -> Formula {
        Formula { lit, denied: lit, exact: lit }
    }
}

impl Not for Formula {
    type Output = Formula;

    fn not(self) -> Formula {
        Formula { lit: !self.denied, denied: !self.lit, exact: !self.exact }
    }
}

/// What an expression stands for. The terms of a number are collected only when that is needed, so
/// a long sum is not sorted once per summand.
#[derive(Clone, Debug)]
pub(crate) enum Value {
    Number(Sum),
    Formula(Formula),
    Text(Text),
}

/// A string or a regular expression of SMT-LIB. No operator here applies to those.
#[derive(Clone, Debug)]
pub(crate) enum Text {
    Constant(Arc<[Letter]>),
    /// A `String` constant, by its number among the words.
    Word(usize),
    Pattern(ExpressionId),
    /// A `RegLan` constant, by the offset of its declaration.
    Named(usize),
}

/// The operators, with the meaning and the number of operands that they have in SMT-LIB.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Not,
    And,
    Or,
    Implies,
    Iff,
    Xor,
    Ite,
    Equal,
    Distinct,
    AtMost,
    Less,
    AtLeast,
    Greater,
    Add,
    Subtract,
    Multiply,
    Div,
    Mod,
    Abs,
    /// The divisor is the first operand.
    Divisible,
}

/// Why an expression has no value.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Flaw {
    /// The operand at this position should be a number.
    NotNumber(usize),
    NotFormula(usize),
    /// The operand at this position is a string or a regular expression.
    Text(usize),
    Arity(&'static str),
    Nonlinear,
    VariableDivisor,
    ZeroDivisor,
    TooWide,
    Exhausted,
}

impl Flaw {
    /// The operand to blame, if it is not the whole expression.
    pub fn operand(self) -> Option<usize> {
        if let Flaw::NotNumber(position) | Flaw::NotFormula(position) | Flaw::Text(position) = self {
            Some(position)
        } else {
            None
        }
    }

    /// The flaw as that of the expression `text` at the offset `at`.
    pub fn of(self, text: &str, at: usize) -> Fault {
        let (cause, help) = match self {
            Flaw::NotNumber(_) => ("is a formula (Bool) where a number (Int) is needed", ""),
            Flaw::NotFormula(_) => ("is a number (Int) where a formula (Bool) is needed", ""),
            Flaw::Text(_) => (
                "is a string or a regular expression where a number or a formula is needed",
                "test a string with `str.in_re`, or measure it with `str.len`",
            ),
            Flaw::Arity(help) => ("has the wrong number of operands", help),
            Flaw::Nonlinear => {
                ("multiplies two variables", "only linear arithmetic is decided: one factor must be a constant")
            }
            Flaw::VariableDivisor => {
                ("divides by a variable", "only linear arithmetic is decided: a divisor must be a constant")
            }
            Flaw::ZeroDivisor => ("divides by zero", "that has no agreed value: use another divisor"),
            Flaw::TooWide => ("is too large a number", "a product has at most 330,000 binary digits"),
            Flaw::Exhausted => (
                "exceeds the work budget for reading",
                "the input expands to far more than its own size: give large repeated terms a variable",
            ),
        };
        Fault::new(at, format!("{} {cause}", cite(text)), help)
    }
}

/// A table under construction. What is declared is [`Variable::Shared`] in it, and what is bound is
/// [`Variable::Local`]; a [`Linker`](crate::read::linker::Linker) gives them their final kinds and names.
#[derive(Debug)]
pub(crate) struct Builder {
    pub formulas: Formulas,
    pub form: Form,
    work_left: u64,
}

impl Builder {
    pub fn new(form: Form, input_bytes: usize) -> Builder {
        let mut builder = Builder { formulas: Formulas::default(), form, work_left: BASE_WORK };
        builder.allow(input_bytes);
        builder
    }

    /// Raises the budget for more input.
    pub fn allow(&mut self, input_bytes: usize) {
        self.work_left = MAX_WORK.min(self.work_left + WORK_PER_BYTE * input_bytes as u64);
    }

    /// Lets a dialogue go on after a command has spent the budget.
    pub fn recover(&mut self) {
        self.work_left = self.work_left.max(BASE_WORK / 16);
    }

    pub fn spend(&mut self, work: u64) -> Result<(), Flaw> {
        self.work_left = self.work_left.checked_sub(work).ok_or(Flaw::Exhausted)?;
        Ok(())
    }

    pub fn declare(&mut self, name: &str, sort: Sort) -> Var {
        self.formulas.variables.intern(Variable::Shared(name.to_owned(), sort))
    }

    /// A new variable. A number after the last `#` of its name keeps it apart from all others.
    pub fn bind(&mut self, name: &str, sort: Sort) -> Result<Var, Flaw> {
        self.spend(4 * ENTRY + name.len() as u64 / 4)?;
        let name = format!("{name}#{}", self.formulas.variables.count());
        Ok(self.formulas.variables.intern(Variable::Local(name, sort)))
    }

    /// The value of a named variable.
    pub fn variable(&mut self, var: Var) -> Value {
        match self.formulas.variables[var].declaration() {
            Some((_, Sort::Bool)) => Value::Formula(self.formulas.nodes.flag(var).into()),
            _ => Value::Number(var.into()),
        }
    }

    /// A copy of `value`, which is paid for.
    pub fn copy(&mut self, value: &Value) -> Result<Value, Flaw> {
        if let Value::Number(sum) = value {
            self.spend(weight(sum))?;
        }
        Ok(value.clone())
    }

    /// Applies `operator`. It may leave anything in `operands`.
    pub fn apply(&mut self, operator: Operator, operands: &mut [Value]) -> Result<Value, Flaw> {
        use Operator::*;
        let count = operands.len();
        let (fits, wanted) = match operator {
            And | Or => (true, ""),
            Not | Abs => (count == 1, "it takes one"),
            Mod => (count == 2, "it takes two"),
            Divisible => (count == 2, "it takes one"),
            Ite => (count == 3, "it takes three"),
            Add | Subtract | Multiply => (count >= 1, "it takes at least one"),
            _ => (count >= 2, "it takes at least two"),
        };
        if !fits {
            return Err(Flaw::Arity(wanted));
        }
        let on_formulas = match operator {
            Not | And | Or | Implies | Iff | Xor => true,
            Equal | Distinct => matches!(operands[0], Value::Formula(_)),
            Ite => matches!(operands[1], Value::Formula(_)),
            _ => false,
        };
        let (mut formulas, mut sums) = (Vec::new(), Vec::new());
        for (position, operand) in operands.iter_mut().enumerate() {
            match (operand, on_formulas || (operator, position) == (Ite, 0)) {
                (Value::Formula(formula), true) => formulas.push(*formula),
                (Value::Number(sum), false) => sums.push(std::mem::take(sum)),
                (Value::Text(_), _) => return Err(Flaw::Text(position)),
                (_, true) => return Err(Flaw::NotFormula(position)),
                (_, false) => return Err(Flaw::NotNumber(position)),
            }
        }
        Ok(match operator {
            _ if on_formulas => Value::Formula(self.connect(operator, formulas)?),
            Equal | Distinct | AtMost | Less | AtLeast | Greater => {
                let compare = |this: &mut Self, a: &Sum, b: &Sum| Ok(this.compare(operator, a, b)?.into());
                Value::Formula(self.chain(&sums, operator == Distinct, compare)?)
            }
            Divisible => {
                sums.reverse();
                let remainder = self.calculate(Mod, sums)?;
                Value::Formula(self.compare(Equal, &remainder, &Sum::default())?.into())
            }
            Ite => Value::Number(self.choose(formulas[0].exact, sums.swap_remove(0), sums.swap_remove(0))?),
            _ => Value::Number(self.calculate(operator, sums)?),
        })
    }

    /// The conjunction of plain literals.
    pub fn all(&mut self, conjuncts: Vec<Lit>) -> Lit {
        self.form.and(&mut self.formulas.nodes, conjuncts)
    }

    pub fn and(&mut self, conjuncts: &[Formula]) -> Formula {
        let mut and = |way: fn(&Formula) -> Lit| self.all(conjuncts.iter().map(way).collect());
        let lit = and(|conjunct| conjunct.lit);
        if conjuncts.iter().all(|conjunct| conjunct.is_plain()) {
            return lit.into();
        }
        Formula { lit, denied: and(|conjunct| conjunct.denied), exact: and(|conjunct| conjunct.exact) }
    }

    pub fn or(&mut self, disjuncts: &[Formula]) -> Formula {
        !self.and(&Vec::from_iter(disjuncts.iter().map(|disjunct| !*disjunct)))
    }

    /// `exists bound. body` or, if `exists` is false, `forall bound. body`.
    pub fn quantify(&mut self, exists: bool, bound: Vec<Var>, body: Formula) -> Formula {
        if !exists {
            return !self.quantify(true, bound, !body);
        }
        if bound.is_empty() {
            return body;
        }
        let exact = self.formulas.exists(bound, body.exact);
        Formula { lit: body.lit, denied: exact, exact }
    }

    fn connect(&mut self, operator: Operator, mut operands: Vec<Formula>) -> Result<Formula, Flaw> {
        self.spend(ENTRY)?;
        match operator {
            Operator::Not => Ok(!operands[0]),
            Operator::And => Ok(self.and(&operands)),
            Operator::Or | Operator::Implies => {
                let premises = if operator == Operator::Or { 0 } else { operands.len() - 1 };
                operands[premises..].iter_mut().for_each(|operand| *operand = !*operand);
                Ok(!self.and(&operands))
            }
            Operator::Ite => self.branch(operands[0], operands[1], operands[2]),
            Operator::Xor => operands[1..].iter().try_fold(operands[0], |a, &b| self.branch(a, !b, b)),
            Operator::Distinct => self.chain(&operands, true, |this, &a, &b| this.branch(a, !b, b)),
            _ => self.chain(&operands, false, |this, &a, &b| this.branch(a, b, !b)),
        }
    }

    fn branch(&mut self, condition: Formula, then: Formula, otherwise: Formula) -> Result<Formula, Flaw> {
        self.spend(3 * ENTRY)?;
        let cases = [!self.and(&[condition, !then]), !self.and(&[!condition, !otherwise])];
        Ok(self.and(&cases))
    }

    /// The conjunction of `relate` over neighbours, or over all pairs.
    fn chain<T>(
        &mut self,
        operands: &[T],
        all_pairs: bool,
        relate: impl Fn(&mut Self, &T, &T) -> Result<Formula, Flaw>,
    ) -> Result<Formula, Flaw> {
        if let [left, right] = operands {
            return relate(self, left, right);
        }
        let mut links = Vec::new();
        for (position, right) in operands.iter().enumerate().skip(1) {
            for left in &operands[if all_pairs { 0 } else { position - 1 }..position] {
                links.push(relate(self, left, right)?);
            }
        }
        Ok(self.and(&links))
    }

    /// `left` and `right` under a comparison.
    pub fn compare(&mut self, operator: Operator, left: &Sum, right: &Sum) -> Result<Lit, Flaw> {
        // The normal form divides by a greatest common divisor, in time quadratic in the width.
        let widths = || left.terms.iter().chain(&right.terms).map(|(_, coefficient)| words(coefficient));
        let widest = widths().max().unwrap_or(0);
        let divisors = (widths().map(|width| width * width).sum::<u64>() - widest * widest) / 2;
        let division = widest * (words(&left.constant) + words(&right.constant)) / 32;
        let atoms = if matches!(operator, Operator::Equal | Operator::Distinct) { 2 } else { 1 };
        self.spend(atoms * (2 * ENTRY + weight(left) + weight(right) + divisors + division))?;
        let mut le = |left, right| self.form.le(&mut self.formulas.nodes, left, right);
        Ok(match operator {
            Operator::AtMost => le(left, right),
            Operator::AtLeast => le(right, left),
            Operator::Less => !le(right, left),
            Operator::Greater => !le(left, right),
            _ => {
                let halves = vec![le(left, right), le(right, left)];
                self.all(halves).negated_if(operator == Operator::Distinct)
            }
        })
    }

    fn choose(&mut self, condition: Lit, then: Sum, otherwise: Sum) -> Result<Sum, Flaw> {
        self.spend(2 * ENTRY + weight(&then) + weight(&otherwise))?;
        Ok(self.formulas.choice(condition, collected(then), collected(otherwise)))
    }

    fn calculate(&mut self, operator: Operator, operands: Vec<Sum>) -> Result<Sum, Flaw> {
        let mut operands = operands.into_iter();
        let first = operands.next().unwrap_or_default();
        match operator {
            Operator::Subtract if operands.len() == 0 => self.scale(first, &Int::MINUS_ONE),
            Operator::Abs => {
                let non_negative = self.compare(Operator::AtLeast, &first, &Sum::default())?;
                let negated = self.scale(first.clone(), &Int::MINUS_ONE)?;
                self.choose(non_negative, first, negated)
            }
            _ => operands.try_fold(first, |left, right| self.combine(operator, left, right)),
        }
    }

    fn combine(&mut self, operator: Operator, left: Sum, right: Sum) -> Result<Sum, Flaw> {
        if let Operator::Add | Operator::Subtract = operator {
            let right = if operator == Operator::Add { right } else { self.scale(right, &Int::MINUS_ONE)? };
            let (mut long, short) = if left.terms.len() < right.terms.len() { (right, left) } else { (left, right) };
            self.spend(words(&long.constant) / 32)?;
            long.terms.extend(short.terms);
            long.constant += short.constant;
            return Ok(long);
        }
        let (left, right) = (collected(left), collected(right));
        match (operator, left.terms.is_empty(), right.terms.is_empty()) {
            (Operator::Multiply, _, true) => self.scale(left, &right.constant),
            (Operator::Multiply, true, _) => self.scale(right, &left.constant),
            (Operator::Multiply, ..) => Err(Flaw::Nonlinear),
            (_, _, false) => Err(Flaw::VariableDivisor),
            _ if right.constant.is_zero() => Err(Flaw::ZeroDivisor),
            _ => {
                let division = words(&left.constant) * words(&right.constant) / 32;
                self.spend(2 * ENTRY + weight(&left) + weight(&right) + division)?;
                let divide = if operator == Operator::Div { Formulas::quotient } else { Formulas::remainder };
                Ok(divide(&mut self.formulas, &left, &right.constant))
            }
        }
    }

    fn scale(&mut self, sum: Sum, factor: &Int) -> Result<Sum, Flaw> {
        let mut sum = collected(sum);
        for number in sum.terms.iter_mut().map(|(_, coefficient)| coefficient).chain([&mut sum.constant]) {
            if number.bits().min(factor.bits()) > 1 && number.bits() + factor.bits() > MAX_BITS {
                return Err(Flaw::TooWide);
            }
            self.spend(1 + (words(number) + words(factor)) / 2 + words(number) * words(factor) / 32)?;
            *number = &*number * factor;
        }
        Ok(sum)
    }
}

impl Value {
    /// The value in the form in which it is best kept for repeated use.
    pub fn collected(self) -> Value {
        let Value::Number(sum) = self else { return self };
        let mut sum = collected(sum);
        sum.terms.shrink_to_fit();
        Value::Number(sum)
    }
}

fn collected(sum: Sum) -> Sum {
    Sum::new(sum.terms, sum.constant)
}

/// The machine words that a number takes on the heap, roughly.
fn words(number: &Int) -> u64 {
    if number.word().is_some() { 0 } else { 6 + number.bits() / 64 }
}

/// The cost of a copy of `sum`.
fn weight(sum: &Sum) -> u64 {
    sum.terms.iter().map(|(_, number)| 1 + words(number) / 2).sum::<u64>() + words(&sum.constant) / 2
}
