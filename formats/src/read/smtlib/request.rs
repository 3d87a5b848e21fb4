//! Requests for interpolants, in five dialects.

use foldhash::{HashMap, HashSet};

use super::context::{Assertion, Context, Meaning};
use super::syntax::{Expr, Kind, Symbol, Syntax};
use crate::model::linear::Var;
use crate::model::nodes::Lit;
use crate::model::problem::{Problem, Set, Subject};
use crate::read::builder::{Formula, Value};
use crate::read::linker::{Images, Linker};
use crate::source::diagnostic::{Fault, InputError, Outcome};

/// The commands that ask for interpolants.
pub(super) const REQUESTS: [&str; 3] = ["get-interpolants", "get-interpolant", "get-interpol"];

/// Whose syntax a request has, and so whose its response should have.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Dialect {
    /// `(get-interpolants A B ...)`, which OpenSMT has too.
    SmtInterpol,
    /// `(get-interpolants)`.
    Princess,
    /// `(get-interpolant (group ...))`.
    MathSat,
    /// `(get-interpolant name goal)`, with the name as it is written.
    Cvc5(String),
    /// `(get-interpolant term term)`.
    Z3,
}

/// The dialect and the problem of a request.
pub(super) fn read(
    syntax: &Syntax,
    context: &mut Context,
    request: Expr,
    warnings: &mut Vec<Fault>,
) -> Outcome<(Dialect, Problem)> {
    let arguments: Vec<Expr> = syntax.parts(request).skip(1).collect();
    let pair = |left: Formula, right: Formula| Set::sequence([("left".into(), left.lit), ("right".into(), right.lit)]);
    // Only a request of Z3 names all that it is about.
    let stands_alone = syntax.head(request) != "get-interpolants"
        && matches!(arguments[..], [left, _] if is_formula(syntax, context, left));
    if let Some(refusal) = context.refused.as_ref().filter(|_| !stands_alone) {
        return Err(incomplete(syntax.at(request), &refusal.error));
    }
    if !context.strings.is_empty() || !context.words.counters.is_empty() {
        let help = "give `sepcert separate` two scripts that declare one `String` each, and `--explicit` for a DFA";
        return Err(Fault::new(syntax.at(request), "there are no interpolants for strings", help));
    }
    let mut background = Lit::TRUE;
    let (dialect, sets) = match (syntax.head(request) == "get-interpolants", &arguments[..]) {
        (true, []) => {
            let part = |(position, assertion): (usize, &Assertion)| {
                let name = assertion.names.first().map(|name| syntax.name(*name).to_owned());
                (name.unwrap_or_else(|| format!("assertion {}", position + 1)), assertion.formula.lit)
            };
            (Dialect::Princess, Set::sequence(context.assertions.iter().enumerate().map(part)))
        }
        (true, _) => (Dialect::SmtInterpol, tree(syntax, context, request, &mut background)?),
        (false, &[groups]) => {
            let known: HashSet<Symbol> = context.assertions.iter().flat_map(|a| &a.groups).copied().collect();
            let group = |name| match syntax.symbol(name)? {
                group if known.contains(&group) => Ok(group),
                _ => Err(syntax.blame(name, "is not the `:interpolation-group` of any assertion", "")),
            };
            let chosen = syntax.list(groups, "a list of groups")?.into_iter().map(group);
            let chosen = chosen.collect::<Outcome<HashSet<_>>>()?;
            let is_left = |assertion: &Assertion| assertion.groups.iter().any(|group| chosen.contains(group));
            (Dialect::MathSat, pair(context.conjunction(is_left), context.conjunction(|a| !is_left(a))))
        }
        (false, &[left, right]) if stands_alone => {
            (Dialect::Z3, pair(context.formula(syntax, left)?, context.formula(syntax, right)?))
        }
        (false, &[name, goal, ref grammar @ ..]) if grammar.len() <= 2 => {
            syntax.symbol(name)?;
            if let Some(&grammar) = grammar.first() {
                let help = "the interpolant is monadic, and need not follow the grammar";
                warnings.push(Fault::new(syntax.at(grammar), "the grammar is ignored", help));
            }
            let sets = pair(context.conjunction(|_| true), !context.formula(syntax, goal)?);
            (Dialect::Cvc5(syntax.text(name).to_owned()), sets)
        }
        _ => return Err(syntax.unexpected(request, "a list of groups, a name and a goal, or two terms")),
    };
    if sets.len() < 2 {
        return Err(syntax.blame(request, "has fewer than two parts", "an interpolant lies between two parts"));
    }
    // After a `check-sat-assuming`, its assumptions hold on every side.
    if !stands_alone {
        let assumed = context.assumptions.iter().map(|assumption| assumption.lit);
        background = context.builder.all(assumed.chain([background]).collect());
    }
    Ok((dialect, problem(syntax, context, request, sets, background)?))
}

/// The fault of the request at `at`, whose parts would lack the assertion that was refused with `error`.
fn incomplete(at: usize, error: &InputError) -> Fault {
    let place = error.0.position.map(|(line, _)| format!(" on line {line}")).unwrap_or_default();
    let cause = format!("the parts are not known, since the assertion{place} was refused: {}", error.0.cause);
    Fault::new(at, cause, "correct that assertion, or pop its level")
}

/// Whether `term` is a formula rather than the name of a new one.
fn is_formula(syntax: &Syntax, context: &Context, term: Expr) -> bool {
    let Kind::Symbol(symbol) = syntax.kind(term) else { return true };
    matches!(syntax.name(symbol), "true" | "false")
        || matches!(context.meaning(symbol, usize::MAX), Some(Meaning::Value(Value::Formula(_))))
}

/// The parts in post-order. Each is the parent of all that have none yet, back to the start of its list.
fn tree(syntax: &Syntax, context: &mut Context, request: Expr, background: &mut Lit) -> Outcome<Vec<Set>> {
    let mut named: HashMap<Symbol, Lit> = HashMap::default();
    for assertion in &context.assertions {
        named.extend(assertion.names.iter().map(|name| (*name, assertion.formula.lit)));
    }
    let (mut sets, mut orphans, mut mentioned) = (Vec::<Set>::new(), Vec::<usize>::new(), HashSet::default());
    // Each list with the number of orphans before it.
    let mut lists = vec![(syntax.parts(request).skip(1), 0)];
    while let Some((list, outer_orphans)) = lists.last_mut() {
        let Some(part) = list.next() else {
            lists.pop();
            continue;
        };
        if syntax.kind(part) == Kind::List && syntax.head(part) != "and" {
            #[expect(clippy::iter_skip_zero, reason = "all lists have the type of the outermost")]
            lists.push((syntax.parts(part).skip(0), orphans.len()));
            continue;
        }
        let (mut names, mut conjuncts, mut open) = (Vec::new(), Vec::new(), vec![part]);
        while let Some(name) = open.pop() {
            if syntax.head(name) == "and" {
                open.extend(syntax.list(name, "")?.into_iter().skip(1).rev());
                continue;
            }
            let symbol = syntax.symbol(name)?;
            let help = "a part is made of assertions such as `(assert (! ... :named A))`";
            conjuncts.push(*named.get(&symbol).ok_or_else(|| syntax.blame(name, "names no assertion", help))?);
            names.push(syntax.name(symbol));
            mentioned.insert(symbol);
        }
        for child in orphans.split_off(*outer_orphans) {
            sets[child].parent = Some(sets.len());
        }
        orphans.push(sets.len());
        let holds = context.builder.all(conjuncts);
        sets.push(Set { name: names.join(" & "), holds, parent: None });
    }
    if orphans.len() > 1 {
        return Err(syntax.blame(request, "is a tree without a root", "end it with a part, not with a list"));
    }
    *background = context.conjunction(|assertion| !assertion.names.iter().any(|n| mentioned.contains(n))).lit;
    Ok(sets)
}

/// The problem whose sides are `sets`, each with `background`. A constant of one side only is local.
fn problem(
    syntax: &Syntax,
    context: &mut Context,
    request: Expr,
    mut sets: Vec<Set>,
    background: Lit,
) -> Outcome<Problem> {
    let mut sides_of: HashMap<Var, usize> = HashMap::default();
    for (lit, sides) in sets.iter().map(|set| (set.holds, 1)).chain([(background, sets.len())]) {
        let support = context.builder.formulas.support(&[lit]);
        let spent = context.builder.spend((support.vars.len() + support.nodes.len()) as u64);
        spent.map_err(|flaw| flaw.of(syntax.text(request), syntax.at(request)))?;
        support.vars.into_iter().for_each(|var| *sides_of.entry(var).or_default() += sides);
    }
    sets.iter_mut().for_each(|set| set.holds = context.builder.all(vec![set.holds, background]));
    let formulas = &context.builder.formulas;
    let mut linker = Linker::default();
    let mut images = Images::default();
    for var in context.constants_among(sides_of.keys().copied()) {
        if let Some((name, sort)) = formulas.variables[var].declaration() {
            images.vars.insert(var, linker.declare(name, sort, sides_of[&var] > 1));
        }
    }
    linker.link(formulas, &sets.iter().map(|set| set.holds).collect::<Vec<_>>(), &mut images);
    sets.iter_mut().for_each(|set| set.holds = images.lit(set.holds));
    Ok(Problem { formulas: linker.formulas.into(), parameters: Vec::new(), subject: Subject::Sets(sets) })
}
