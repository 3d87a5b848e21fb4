//! Which figures a result has.

use sepcert_formats::Answer;
use sepcert_formats::model::problem::Subject;
use sepcert_formats::model::projection::Elimination;

use super::figure::Figure;
use super::{diagram, graphs, plot, states};
use crate::report::automata;
use crate::report::error::ReportError;

pub enum Gallery {
    /// Views of the same sets, the most telling first.
    Plots(Vec<Figure>),
    /// One for each automaton.
    Diagrams(Vec<Figure>),
}

/// `axes` names the variables to plot.
pub fn of(answer: &Answer, axes: Option<[&str; 2]>) -> Result<Gallery, ReportError> {
    let mut eliminations = answer.projection.iter().flat_map(|projection| &projection.eliminations);
    Ok(match &answer.problem.subject {
        // The result knows only a part of this set, and a plot would pass for all of it.
        Subject::Sets(_) if eliminations.any(|elimination| matches!(elimination, Elimination::Upper(..))) => {
            Gallery::Plots(Vec::new())
        }
        Subject::Sets(_) => Gallery::Plots(plot::figures(&answer.reduced(), axes)?),
        Subject::Clauses(system) => match states::of(answer, system, axes)? {
            Some(sets) => Gallery::Plots(plot::figures(&sets, axes)?),
            None => Gallery::Plots(Vec::new()),
        },
        // The search may have needed only a small part of an automaton that is too large to build.
        Subject::Patterns(..) if automata::of(answer).is_err_and(|flaw| flaw.is_limit()) => {
            Gallery::Diagrams(Vec::new())
        }
        Subject::Languages(..) | Subject::Patterns(..) => {
            Gallery::Diagrams(graphs::of(&answer.reduced())?.iter().map(diagram::figure).collect())
        }
    })
}
