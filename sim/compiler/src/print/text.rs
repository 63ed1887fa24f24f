//! Writes expressions and statements as Verilog.

use super::expression::{Expr, Kind, Net, is_bitwise, is_comparison};
use super::layout::{COLUMNS, Page, number};
use super::source::Comment;
use super::statement::{Action, Arm, Statement, walk};
use crate::list::snake_case;
use std::collections::{BTreeMap, HashMap};

/// A `localparam`.
pub(super) struct Parameter {
    pub name: String,
    pub value: u64,
    /// That of its widest use. One that only says where a bit is has none.
    pub width: Option<u32>,
}

pub(super) struct Writer {
    /// The name and width of each net.
    pub nets: HashMap<Net, (String, u32)>,
    /// By their names in the source.
    pub parameters: BTreeMap<String, Parameter>,
    /// The comments that have not been written yet.
    pub remarks: BTreeMap<usize, Comment>,
}

pub(super) fn bits(name: &str, of_width: u32, low: u32, width: u32) -> String {
    match width {
        _ if width == of_width => name.into(),
        1 => format!("{name}[{low}]"),
        _ => format!("{name}[{}:{low}]", low + width - 1),
    }
}

/// `State$Idle` becomes `STATE_IDLE`.
pub(super) fn constant_name(source: &str) -> String {
    let words: Vec<_> = source.split('$').map(snake_case).collect();
    words.join("_").to_uppercase()
}

/// The arms of a `case` that keep their labels, and its default. Linters ask for one, so a full
/// case gives up its last label.
pub(super) fn with_default<'a>(
    arms: &'a [Arm],
    default: &'a Option<Vec<Statement>>,
) -> (&'a [Arm], &'a [Statement]) {
    match (default, arms) {
        (None, [labelled @ .., (_, last)]) => (labelled, last),
        _ => (arms, default.as_deref().unwrap_or_default()),
    }
}

impl Writer {
    pub fn expression(&self, expression: &Expr) -> String {
        self.under("", expression)
    }

    /// A shift's distance or a bit's place, which has no width of its own.
    fn count(&self, count: &Expr) -> Option<String> {
        match &count.kind {
            Kind::Number(_, Some(name)) => Some(self.parameters[name].name.clone()),
            Kind::Number(value, None) => Some(value.to_string()),
            _ => None,
        }
    }

    /// The text of an operand of `outer`, without parentheses around it.
    fn under(&self, outer: &str, expression: &Expr) -> String {
        let width = expression.width;
        match &expression.kind {
            Kind::Number(value, None) => number(width, *value, is_bitwise(outer)),
            Kind::Number(_, Some(name)) => {
                let parameter = &self.parameters[name];
                bits(&parameter.name, parameter.width.unwrap_or(width), 0, width)
            }
            Kind::Bits(net, low) => bits(&self.nets[net].0, self.nets[net].1, *low, width),
            Kind::Select(of, place) => {
                let of = self.count(of).unwrap_or_else(|| self.expression(of));
                let place = self.count(place).unwrap_or_else(|| self.expression(place));
                match width {
                    1 => format!("{of}[{place}]"),
                    _ => format!("{of}[{place} +: {width}]"),
                }
            }
            Kind::Concat(parts) => {
                let parts: Vec<_> = parts
                    .iter()
                    .rev()
                    .map(|part| self.expression(part))
                    .collect();
                format!("{{{}}}", parts.join(", "))
            }
            Kind::Unary(op, a) => match (*op, &a.kind) {
                ("~", Kind::Unary(inner, _)) if is_bitwise(inner) => {
                    format!("~{}", self.expression(a))
                }
                _ => format!("{op}{}", self.primary(a)),
            },
            Kind::Binary(op @ ("<<" | ">>"), a, by) => {
                let by = self.count(by).unwrap_or_else(|| self.primary(by));
                format!("{} {op} {by}", self.primary(a))
            }
            Kind::Binary(op, a, b) => format!(
                "{} {op} {}",
                self.operand(op, a, true),
                self.operand(op, b, false)
            ),
            Kind::Choice(test, then, otherwise) => {
                let [test, then] = [test, then].map(|it| self.operand("?", it, true));
                format!("{test} ? {then} : {}", self.expression(otherwise))
            }
        }
    }

    fn primary(&self, expression: &Expr) -> String {
        match expression.kind {
            Kind::Unary(..) | Kind::Binary(..) | Kind::Choice(..) => {
                format!("({})", self.expression(expression))
            }
            _ => self.expression(expression),
        }
    }

    /// It has parentheses unless every reader knows how it binds.
    fn operand(&self, outer: &str, operand: &Expr, is_left: bool) -> String {
        let is_sum = |op: &str| matches!(op, "+" | "-");
        let is_logical = matches!(outer, "&&" | "||");
        let text = self.under(outer, operand);
        let is_clear = match operand.kind {
            Kind::Choice(..) => false,
            Kind::Binary(op, ..) if op == outer && (is_logical || is_bitwise(op)) => true,
            Kind::Binary(op, ..) if is_sum(op) && is_sum(outer) => is_left,
            Kind::Binary(op, ..) => outer == "?" || (is_logical && is_comparison(op)),
            Kind::Unary(..) => !text
                .trim_start_matches('~')
                .starts_with(['&', '|', '^', '-']),
            _ => true,
        };
        if is_clear { text } else { format!("({text})") }
    }

    /// Takes the comments of all these statements, for when they become one line.
    pub fn remarks_in(&mut self, statements: &[Statement]) -> Comment {
        let mut lines = vec![];
        walk(statements, &mut |statement| {
            lines.extend(self.remark(statement))
        });
        lines
    }

    fn remark(&mut self, statement: &Statement) -> Comment {
        statement
            .place
            .and_then(|place| self.remarks.remove(&place))
            .unwrap_or_default()
    }

    /// `arrow` is `=` or `<=`.
    pub fn statements(
        &mut self,
        page: &mut Page,
        depth: usize,
        statements: &[Statement],
        arrow: &str,
    ) {
        for statement in statements {
            page.comment(depth, &self.remark(statement));
            match &statement.action {
                Action::Assign(net, value) => {
                    page.line(depth, &self.assignment(*net, value, arrow))
                }
                Action::If(test, then, otherwise) => {
                    let head = format!("if ({})", self.expression(test));
                    if otherwise.is_empty() {
                        self.guarded(page, depth, &head, then, arrow);
                    } else if let Some(lines) = self.short_chain(depth, "", statement, arrow) {
                        lines.iter().for_each(|line| page.line(depth, line));
                    } else {
                        self.chain(page, depth, &head, [then, otherwise], arrow);
                    }
                }
                Action::Case(subject, arms, default) => {
                    page.line(depth, &format!("case ({})", self.expression(subject)));
                    let (labelled, rest) = with_default(arms, default);
                    for (label, arm) in labelled {
                        let head = format!("{}:", self.expression(label));
                        self.guarded(page, depth + 1, &head, arm, arrow);
                    }
                    if let Some((
                        Expr {
                            kind: Kind::Number(_, Some(name)),
                            ..
                        },
                        _,
                    )) = arms.get(labelled.len())
                    {
                        page.comment(depth + 1, &[constant_name(name)]);
                    }
                    self.guarded(page, depth + 1, "default:", rest, arrow);
                    page.line(depth, "endcase");
                }
            }
        }
    }

    fn assignment(&self, net: Net, value: &Expr, arrow: &str) -> String {
        format!("{} {arrow} {};", self.nets[&net].0, self.expression(value))
    }

    /// Statements under a condition or a label, on its line if there is only a short one.
    fn guarded(
        &mut self,
        page: &mut Page,
        depth: usize,
        head: &str,
        body: &[Statement],
        arrow: &str,
    ) {
        if let [
            only @ Statement {
                action: Action::Assign(net, value),
                ..
            },
        ] = body
        {
            let line = format!("{head} {}", self.assignment(*net, value, arrow));
            if 4 * depth + line.len() <= COLUMNS {
                page.comment(depth, &self.remark(only));
                return page.line(depth, &line);
            }
        }
        if body.is_empty() {
            return page.line(depth, &format!("{head} ;"));
        }
        page.line(depth, &format!("{head} begin"));
        self.statements(page, depth + 1, body, arrow);
        page.line(depth, "end");
    }

    /// The lines of an `if` and its `else`s, if each holds one short assignment and no comment.
    fn short_chain(
        &self,
        depth: usize,
        before: &str,
        statement: &Statement,
        arrow: &str,
    ) -> Option<Vec<String>> {
        let is_plain = |it: &Statement| {
            it.place
                .is_none_or(|place| !self.remarks.contains_key(&place))
        };
        let (line, rest) = match &statement.action {
            Action::Assign(net, value) => (self.assignment(*net, value, arrow), &[][..]),
            Action::If(test, then, otherwise) => match &then[..] {
                [
                    only @ Statement {
                        action: Action::Assign(net, value),
                        ..
                    },
                ] if is_plain(only) => {
                    let assignment = self.assignment(*net, value, arrow);
                    (
                        format!("if ({}) {assignment}", self.expression(test)),
                        &otherwise[..],
                    )
                }
                _ => return None,
            },
            Action::Case(..) => return None,
        };
        let mut lines = vec![format!("{before}{line}")];
        match rest {
            [] => {}
            [next] if is_plain(next) => {
                lines.extend(self.short_chain(depth, "else ", next, arrow)?)
            }
            _ => return None,
        }
        (4 * depth + lines[0].len() <= COLUMNS).then_some(lines)
    }

    fn chain(
        &mut self,
        page: &mut Page,
        depth: usize,
        head: &str,
        [then, otherwise]: [&[Statement]; 2],
        arrow: &str,
    ) {
        page.line(depth, &format!("{head} begin"));
        self.statements(page, depth + 1, then, arrow);
        match otherwise {
            [] => {}
            [
                next @ Statement {
                    action: Action::If(test, then, otherwise),
                    ..
                },
            ] => {
                page.comment(depth, &self.remark(next));
                let head = format!("end else if ({})", self.expression(test));
                return self.chain(page, depth, &head, [then, otherwise], arrow);
            }
            _ => {
                page.line(depth, "end else begin");
                self.statements(page, depth + 1, otherwise, arrow);
            }
        }
        page.line(depth, "end");
    }

    /// A clocked process. If it ends by clearing its registers, that is one assignment.
    pub fn clocked(&mut self, page: &mut Page, clock: &Expr, statements: &[Statement]) {
        let zeroed = |statement: &Statement| match &statement.action {
            Action::Assign(net, value) if value.kind == Kind::Number(0, None) => {
                Some(self.nets[net].clone())
            }
            _ => None,
        };
        let mut clearing = None;
        if let Some(Statement {
            action: Action::If(test, then, otherwise),
            place,
        }) = statements.last()
            && let Some(registers) = then.iter().map(zeroed).collect::<Option<Vec<_>>>()
            && registers.len() > 1
            && otherwise.is_empty()
            && self.expression(test) == "reset"
            && place.is_none_or(|place| !self.remarks.contains_key(&place))
        {
            let (names, widths): (Vec<_>, Vec<_>) = registers.into_iter().unzip();
            let width: u32 = widths.iter().sum();
            clearing = Some(format!(
                "if (reset) {{{}}} <= {width}'d0;",
                names.join(", ")
            ));
        }
        page.line(
            1,
            &format!("always @(posedge {}) begin", self.expression(clock)),
        );
        self.statements(
            page,
            2,
            &statements[..statements.len() - usize::from(clearing.is_some())],
            "<=",
        );
        if let Some(line) = clearing {
            page.line(2, &line);
        }
        page.line(1, "end");
    }
}
