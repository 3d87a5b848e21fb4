//! The step from a problem as it is written to its normal form, as a formula that another solver can refute.

use sepcert_formats::Problem;
use sepcert_formats::model::formulas::Variable;
use sepcert_formats::model::nodes::{Lit, Nodes};
use sepcert_formats::model::problem::Subject;

/// A table and a formula that holds where some formula of `problem` differs from its normal form. The variables
/// are the problem's, without their definitions. There is none if the problem is written in normal form.
pub fn difference(problem: &Problem) -> Option<(Nodes, Lit)> {
    let written = &problem.formulas.nodes;
    if written.is_normal() {
        return None;
    }
    let mut nodes = written.clone();
    let mut normal: Vec<Lit> = Vec::new();
    for node in written.iter() {
        normal.push(nodes.translate(node, |var| var, |lit| lit.mapped(&normal)));
    }
    let mut roots: Vec<Lit> = match &problem.subject {
        // The claims about clauses are stated on them as they are written.
        Subject::Clauses(_) => return None,
        Subject::Sets(sets) => sets.iter().map(|set| set.holds).collect(),
        Subject::Patterns(_, _, all) => all.iter().flat_map(|own| own.language(Vec::new()).formulas()).collect(),
        Subject::Languages(_, languages) => languages.iter().flat_map(|language| language.formulas()).collect(),
    };
    roots.extend(problem.formulas.variables.iter().map(|(_, variable)| variable).filter_map(Variable::condition));
    let differs = |root: Lit| nodes.branch(root, !root.mapped(&normal), root.mapped(&normal));
    let differences = roots.into_iter().map(differs).collect();
    let difference = nodes.or(differences);
    Some((nodes, difference))
}
