//! The graph behind terms and formulas, and its text as an infix formula.
//!
//! A program may fold a million terms or use one subformula at every level, so nothing here
//! recurses, and what is used twice is written once.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use num_bigint::BigInt;
use sepcert_formats::write::infix_name;

/// A term or a formula. Cloning it copies a pointer.
#[derive(Clone)]
pub(super) struct Expression(Arc<Node>);

struct Node {
    kind: Kind,
    operands: Vec<Expression>,
}

enum Kind {
    Variable(String),
    /// A numeral, `true` or `false`.
    Constant(String),
    /// The text before each operand, such as `["", " + "]`. The last is repeated as needed.
    Operator(&'static [&'static str]),
    /// A quotient or a remainder by zero, which is refused when the side is built.
    ZeroDivisor,
    /// A quantified formula. It is written at once, so that no `let` leaves its scope.
    Quantified(Written),
}

/// The text of an expression, with what must be known to use it.
#[derive(Default)]
pub(super) struct Written {
    pub text: String,
    pub free_variables: BTreeSet<String>,
    pub divides_by_zero: bool,
}

impl Expression {
    fn new(kind: Kind, operands: Vec<Expression>) -> Expression {
        Expression(Arc::new(Node { kind, operands }))
    }

    pub fn variable(name: String) -> Expression {
        Expression::new(Kind::Variable(name), Vec::new())
    }

    pub fn constant(value: impl ToString) -> Expression {
        Expression::new(Kind::Constant(value.to_string()), Vec::new())
    }

    pub fn apply(spelling: &'static [&'static str], operands: impl Into<Vec<Expression>>) -> Expression {
        Expression::new(Kind::Operator(spelling), operands.into())
    }

    pub fn divide(self, spelling: &'static [&'static str], divisor: BigInt) -> Expression {
        if divisor == BigInt::ZERO {
            return Expression::new(Kind::ZeroDivisor, Vec::new());
        }
        Expression::apply(spelling, [self, Expression::constant(divisor)])
    }

    /// `quantifier` is `exists` or `forall`.
    pub fn quantified(self, quantifier: &str, names: Vec<String>) -> Expression {
        if names.is_empty() {
            return self;
        }
        let mut body = self.write();
        let listed = Vec::from_iter(names.iter().map(|name| infix_name(name))).join(", ");
        body.text = format!("({quantifier} {listed}. {})", body.text);
        body.free_variables.retain(|name| !names.contains(name));
        Expression::new(Kind::Quantified(body), Vec::new())
    }

    pub fn write(&self) -> Written {
        let (order, uses) = self.operands_first();
        let mut written = Written::default();
        for node in &order {
            match &node.kind {
                Kind::Variable(name) => written.free_variables.extend([name.clone()]),
                Kind::ZeroDivisor => written.divides_by_zero = true,
                Kind::Quantified(inner) => {
                    written.free_variables.extend(inner.free_variables.iter().cloned());
                    written.divides_by_zero |= inner.divides_by_zero;
                }
                Kind::Constant(_) | Kind::Operator(_) => {}
            }
        }
        let is_compound = |node: &Node| matches!(node.kind, Kind::Operator(_) | Kind::Quantified(_));
        let shared = order.into_iter().filter(|&node| uses[&address(node)] > 1 && is_compound(node));
        let fresh = (1_u64..).map(|number| format!("t{number}")).filter(|name| !written.free_variables.contains(name));
        let mut names = HashMap::new();
        for (node, name) in shared.zip(fresh) {
            written.text += &format!("let {name} = {} in ", text(node, &names));
            names.insert(address(node), name);
        }
        written.text += &text(&self.0, &names);
        written
    }

    /// Each node once, after its operands, and how often each is used.
    fn operands_first(&self) -> (Vec<&Node>, HashMap<*const Node, usize>) {
        let (mut order, mut uses, mut open) = (Vec::new(), HashMap::new(), vec![(&*self.0, false)]);
        while let Some((node, expanded)) = open.pop() {
            if expanded {
                order.push(node);
            } else if *uses.entry(address(node)).and_modify(|uses| *uses += 1).or_insert(1) == 1 {
                open.push((node, true));
                open.extend(node.operands.iter().rev().map(|operand| (&*operand.0, false)));
            }
        }
        (order, uses)
    }
}

fn address(node: &Node) -> *const Node {
    node
}

/// The text of `root`, in which the nodes that have `names` are called by them.
fn text(root: &Node, names: &HashMap<*const Node, String>) -> String {
    enum Piece<'a> {
        Text(&'a str),
        Node(&'a Node),
    }
    let (mut text, mut pieces) = (String::new(), vec![Piece::Node(root)]);
    while let Some(piece) = pieces.pop() {
        match piece {
            Piece::Text(piece) => text += piece,
            Piece::Node(node) if names.contains_key(&address(node)) => text += &names[&address(node)],
            Piece::Node(node) => match &node.kind {
                Kind::Variable(name) => text += &infix_name(name),
                Kind::Constant(piece) | Kind::Quantified(Written { text: piece, .. }) => text += piece,
                Kind::ZeroDivisor => text += "(0 / 0)",
                Kind::Operator(spelling) => {
                    let is_inner = !std::ptr::eq(node, root);
                    pieces.extend(is_inner.then_some(Piece::Text(")")));
                    for (position, operand) in node.operands.iter().enumerate().rev() {
                        pieces
                            .extend([Piece::Node(&operand.0), Piece::Text(spelling[position.min(spelling.len() - 1)])]);
                    }
                    pieces.extend(is_inner.then_some(Piece::Text("(")));
                }
            },
        }
    }
    text
}

impl Drop for Node {
    fn drop(&mut self) {
        let mut open = std::mem::take(&mut self.operands);
        while let Some(Expression(operand)) = open.pop() {
            if let Some(mut unshared) = Arc::into_inner(operand) {
                open.append(&mut unshared.operands);
            }
        }
    }
}
