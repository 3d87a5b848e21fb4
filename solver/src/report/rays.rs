//! The shared coordinates of rays and points.

use sepcert_formats::Int;
use sepcert_formats::model::answer::{Rays, Vector};
use sepcert_formats::model::formulas::{Formulas, Sort, Variable};
use sepcert_formats::model::linear::Var;

use super::wording::elided;

/// The most coordinates that are written in one line.
const MOST_SHOWN: usize = 12;

/// One shared variable of some rays. A Boolean stays at 0 or 1.
pub struct Coordinate<'a> {
    pub name: &'a str,
    pub is_bool: bool,
    pub origin: Int,
    /// One for each side.
    pub directions: Vec<Int>,
}

/// The value of `var`, which is 0 if the vector leaves it out.
pub fn entry(vector: &Vector, var: Var) -> Int {
    vector.get(&var).cloned().unwrap_or_default()
}

pub fn coordinates<'a>(rays: &Rays, formulas: &'a Formulas) -> Vec<Coordinate<'a>> {
    let coordinate = |(var, variable): (Var, &'a Variable)| {
        let Variable::Shared(name, sort) = variable else { return None };
        let mut origin = entry(&rays.origin, var);
        let mut directions = Vec::from_iter(rays.sides.iter().map(|ray| entry(&ray.direction, var)));
        let is_bool = *sort == Sort::Bool;
        if is_bool {
            origin = i64::from((&directions[0], &origin) > (&Int::ZERO, &Int::ZERO)).into();
            directions.fill(Int::ZERO);
        }
        Some(Coordinate { name, is_bool, origin, directions })
    };
    formulas.variables.iter().filter_map(coordinate).collect()
}

/// Whether nothing moves, so that all sides have the origin.
pub fn is_point(coordinates: &[Coordinate]) -> bool {
    coordinates.iter().all(|coordinate| coordinate.directions[0].is_zero())
}

/// The origin, as in `x = 0, p = true`.
pub fn origin(coordinates: &[Coordinate]) -> String {
    assignment(coordinates.iter().map(|coordinate| (coordinate, &coordinate.origin)).collect())
}

/// The direction of one side, as in `x = 1, y = 2`.
pub fn direction(coordinates: &[Coordinate], side: usize) -> String {
    let integers = coordinates.iter().filter(|coordinate| !coordinate.is_bool);
    assignment(integers.map(|coordinate| (coordinate, &coordinate.directions[side])).collect())
}

fn assignment(mut values: Vec<(&Coordinate, &Int)>) -> String {
    let (all, any_bool) = (values.len(), values.iter().any(|(coordinate, _)| coordinate.is_bool));
    if all > MOST_SHOWN {
        values.retain(|(_, value)| !value.is_zero());
    }
    let show = |(Coordinate { name, is_bool, .. }, value): &(&Coordinate, &Int)| {
        if *is_bool { format!("{name} = {}", value.is_one()) } else { format!("{name} = {value}") }
    };
    let shown = elided(&Vec::from_iter(values.iter().map(show)), MOST_SHOWN, ", ");
    let zero = if any_bool { "0 or false" } else { "0" };
    match values.len() {
        0 if all == 0 => "()".to_owned(),
        0 => format!("all {zero}"),
        listed if listed < all => format!("{shown}, all others {zero}"),
        _ => shown,
    }
}

/// `constant + k * rate`, as in `2k+1`.
pub fn affine(constant: &Int, rate: &Int) -> String {
    let growing = match rate.word() {
        Some(0) => return constant.to_string(),
        Some(1) => "k".to_owned(),
        Some(-1) => "-k".to_owned(),
        _ => format!("{rate}k"),
    };
    match constant.signum() {
        0 => growing,
        1 => format!("{growing}+{constant}"),
        _ => format!("{growing}{constant}"),
    }
}
