//! A process, and the part of one that gives certain nets their values.

use super::expression::{Expr, Kind, Net};
use std::collections::BTreeSet;

#[derive(Clone, PartialEq)]
pub(super) struct Statement {
    /// The statement's place in the source, by which its comment is found.
    pub place: Option<usize>,
    pub action: Action,
}

#[derive(Clone, PartialEq)]
pub(super) enum Action {
    Assign(Net, Expr),
    If(Expr, Vec<Statement>, Vec<Statement>),
    /// The last is the default, which is absent if the labels cover every value.
    Case(Expr, Vec<Arm>, Option<Vec<Statement>>),
}

/// A label, and its statements.
pub(super) type Arm = (Expr, Vec<Statement>);

impl Statement {
    pub fn assign(net: Net, value: Expr) -> Self {
        Self {
            place: None,
            action: Action::Assign(net, value),
        }
    }

    pub fn expression(&self) -> &Expr {
        let (Action::Assign(_, value) | Action::If(value, ..) | Action::Case(value, ..)) =
            &self.action;
        value
    }
}

/// Visits every statement, however deep.
pub(super) fn walk<'a>(statements: &'a [Statement], visit: &mut dyn FnMut(&'a Statement)) {
    for statement in statements {
        visit(statement);
        match &statement.action {
            Action::Assign(..) => {}
            Action::If(_, then, otherwise) => {
                walk(then, visit);
                walk(otherwise, visit);
            }
            Action::Case(_, arms, default) => {
                for arm in arms.iter().map(|(_, arm)| arm).chain(default) {
                    walk(arm, visit);
                }
            }
        }
    }
}

pub(super) fn rename(statements: &mut [Statement], from: Net, to: Net) {
    for statement in statements {
        match &mut statement.action {
            Action::Assign(net, value) => {
                if *net == from {
                    *net = to;
                }
                value.rename(from, to);
            }
            Action::If(test, then, otherwise) => {
                test.rename(from, to);
                rename(then, from, to);
                rename(otherwise, from, to);
            }
            Action::Case(subject, arms, default) => {
                subject.rename(from, to);
                for arm in arms.iter_mut().map(|(_, arm)| arm).chain(default) {
                    rename(arm, from, to);
                }
            }
        }
    }
}

/// The statements that decide the last values of `wanted`. That is left with the nets whose values
/// from before may still show.
pub(super) fn deciding(statements: &[Statement], wanted: &mut BTreeSet<Net>) -> Vec<Statement> {
    let mut kept = vec![];
    for statement in statements.iter().rev() {
        if wanted.is_empty() {
            break;
        }
        let action = match &statement.action {
            Action::Assign(net, value) if wanted.contains(net) => {
                if !value.depends_on(*net) {
                    wanted.remove(net);
                }
                Some(statement.action.clone())
            }
            Action::Assign(..) => None,
            branches => deciding_branches(branches, wanted),
        };
        kept.extend(action.map(|action| Statement {
            place: statement.place,
            action,
        }));
    }
    kept.reverse();
    kept
}

fn deciding_branches(action: &Action, wanted: &mut BTreeSet<Net>) -> Option<Action> {
    let after = std::mem::take(wanted);
    let mut branch = |statements: &[Statement]| {
        let mut before = after.clone();
        let kept = deciding(statements, &mut before);
        wanted.extend(before);
        kept
    };
    match action {
        Action::Assign(..) => None,
        Action::If(test, then, otherwise) => match (branch(then), branch(otherwise)) {
            (then, otherwise) if !then.is_empty() => {
                Some(Action::If(test.clone(), then, otherwise))
            }
            (_, otherwise) if otherwise.is_empty() => None,
            (none, otherwise) => Some(Action::If(Expr::unary("~", test.clone()), otherwise, none)),
        },
        Action::Case(subject, arms, default) => {
            let mut kept: Vec<_> = arms
                .iter()
                .map(|(label, arm)| (label.clone(), branch(arm)))
                .collect();
            let mut default = default.as_deref().map(branch);
            if default.as_ref().is_none_or(Vec::is_empty) {
                kept.retain(|(_, arm)| !arm.is_empty());
                if kept.is_empty() {
                    return None;
                }
                if kept.len() < arms.len() {
                    default = Some(vec![]);
                }
            }
            Some(Action::Case(subject.clone(), kept, default))
        }
    }
}

/// The value that a net's statements give it, if one short expression can say that.
pub(super) fn as_expression(statements: &[Statement]) -> Option<Expr> {
    const MOST_ASSIGNMENTS: usize = 3;
    let mut assignments = 0;
    walk(statements, &mut |statement| {
        assignments += usize::from(matches!(statement.action, Action::Assign(..)));
    });
    (assignments <= MOST_ASSIGNMENTS).then(|| last_value(statements, &mut None))?
}

/// `earlier` is taken when it is used, so that no value is written twice.
fn last_value(statements: &[Statement], earlier: &mut Option<Expr>) -> Option<Expr> {
    let Some((last, before)) = statements.split_last() else {
        return earlier.take();
    };
    match &last.action {
        Action::Assign(net, value) => (!value.depends_on(*net)).then(|| value.clone()),
        Action::If(test, then, otherwise) => {
            if !before.is_empty() {
                *earlier = Some(last_value(before, earlier)?);
            }
            if let (
                [
                    Statement {
                        action: Action::If(inner, then, none),
                        ..
                    },
                ],
                [],
            ) = (&then[..], &otherwise[..])
                && none.is_empty()
            {
                let both = Expr::binary("&&", test.clone(), inner.clone());
                return Some(Expr::choice(
                    both,
                    last_value(then, earlier)?,
                    earlier.take()?,
                ));
            }
            let then =
                last_value(then, earlier).filter(|then| !matches!(then.kind, Kind::Choice(..)))?;
            Some(Expr::choice(
                test.clone(),
                then,
                last_value(otherwise, earlier)?,
            ))
        }
        Action::Case(..) => None,
    }
}
