//! The symbols of the theories Core and Ints.

use crate::read::builder::Operator;

pub(super) fn operator(name: &str) -> Option<Operator> {
    Some(match name {
        "not" => Operator::Not,
        "and" => Operator::And,
        "or" => Operator::Or,
        "=>" => Operator::Implies,
        "xor" => Operator::Xor,
        "ite" => Operator::Ite,
        "=" => Operator::Equal,
        "distinct" => Operator::Distinct,
        "<=" => Operator::AtMost,
        "<" => Operator::Less,
        ">=" => Operator::AtLeast,
        ">" => Operator::Greater,
        "+" => Operator::Add,
        "-" => Operator::Subtract,
        "*" => Operator::Multiply,
        "div" => Operator::Div,
        "mod" => Operator::Mod,
        "abs" => Operator::Abs,
        _ => return None,
    })
}

/// Whether `name` is a symbol of the theories Core and Ints.
pub(crate) fn is_predefined(name: &str) -> bool {
    matches!(name, "true" | "false") || operator(name).is_some()
}
