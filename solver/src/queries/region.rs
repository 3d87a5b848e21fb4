//! Sets of points in the variables of the integer solver, so that many oracles can start from one.

use rustc_hash::FxHashMap;
use sepcert_check::collision::Query;
use sepcert_formats::model::formulas::Formulas;
use sepcert_formats::model::linear::Var;
use sepcert_formats::model::nodes::{Lit, Nodes};

/// The solver's variable for each variable of the table that it knows.
#[derive(Clone, Default)]
pub struct Copies {
    pub vars: FxHashMap<Var, Var>,
    count: usize,
}

impl Copies {
    /// Adds `formula` to `nodes`. Returns its literal, and then the sorts and definitions of its variables.
    fn import(&mut self, table: &Formulas, formula: Lit, nodes: &mut Nodes) -> Vec<Lit> {
        let support = table.support(&[formula]);
        self.extend(&support.vars);
        table.instance_parts(formula, &support, |var| self.vars[&var], nodes)
    }

    pub fn extend(&mut self, vars: &[Var]) {
        for &var in vars {
            self.vars.entry(var).or_insert_with(|| {
                self.count += 1;
                Var::new(self.count - 1)
            });
        }
    }
}

/// A set of points, ready to be given to a solver.
#[derive(Clone, Default)]
pub struct Region {
    pub(super) nodes: Nodes,
    pub(super) conjuncts: Vec<Lit>,
    pub(super) copies: Copies,
}

impl Region {
    /// The points of `formula`.
    pub fn of(table: &Formulas, formula: Lit) -> Region {
        Region::default().restricted(table, formula)
    }

    /// The values of the first side's variables that satisfy the rest of `query`, whether or not they
    /// satisfy the first side.
    pub fn beside_first_side(Query { nodes, mut conjuncts, mut copies, variables, .. }: Query) -> Region {
        conjuncts.remove(0);
        Region {
            nodes,
            conjuncts,
            copies: Copies { vars: copies.swap_remove(0).into_iter().collect(), count: variables },
        }
    }

    /// The number of its nodes.
    pub fn size(&self) -> usize {
        self.nodes.count()
    }

    /// The points of the region that satisfy `formula`.
    pub fn restricted(mut self, table: &Formulas, formula: Lit) -> Region {
        self.conjuncts.extend(self.copies.import(table, formula, &mut self.nodes));
        self
    }
}
