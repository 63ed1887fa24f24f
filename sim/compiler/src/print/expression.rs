//! Expressions in which every operand has exactly the width that its operator works at. Verilog
//! then widens nothing, so they mean what the Rust does.

use crate::graph::ones;

/// A signal of the hierarchy, or above those a wire that the printer has added.
pub(super) type Net = usize;

#[derive(Clone, PartialEq)]
pub(super) struct Expr {
    pub width: u32,
    pub kind: Kind,
}

#[derive(Clone, PartialEq)]
pub(super) enum Kind {
    /// A number, and the name that the source gives it.
    Number(u64, Option<String>),
    /// Bits of a net, and the lowest of them.
    Bits(Net, u32),
    /// Bits of a whole net or a named number, from a place that is named or that varies.
    Select(Box<Expr>, Box<Expr>),
    /// The lowest part comes first.
    Concat(Vec<Expr>),
    /// Operators are kept as Verilog spells them.
    Unary(&'static str, Box<Expr>),
    Binary(&'static str, Box<Expr>, Box<Expr>),
    Choice(Box<Expr>, Box<Expr>, Box<Expr>),
}

pub(super) fn is_comparison(op: &str) -> bool {
    matches!(op, "==" | "!=" | "<" | "<=" | ">" | ">=")
}

pub(super) fn is_bitwise(op: &str) -> bool {
    matches!(op, "&" | "|" | "^")
}

fn apply(op: &str, a: u64, b: u64) -> u64 {
    match op {
        "+" => a.wrapping_add(b),
        "-" => a.wrapping_sub(b),
        "*" => a.wrapping_mul(b),
        "&" | "&&" => a & b,
        "|" | "||" => a | b,
        "^" => a ^ b,
        "<<" => a.unbounded_shl(b.min(64) as u32),
        ">>" => a.unbounded_shr(b.min(64) as u32),
        "==" => (a == b).into(),
        "!=" => (a != b).into(),
        "<" => (a < b).into(),
        "<=" => (a <= b).into(),
        ">" => (a > b).into(),
        ">=" => (a >= b).into(),
        _ => unreachable!("{op} is not an operator"),
    }
}

impl Expr {
    pub fn new(width: u32, kind: Kind) -> Self {
        Self { width, kind }
    }

    pub fn number(width: u32, value: u64) -> Self {
        Self::new(width, Kind::Number(value & ones(width), None))
    }

    pub fn value(&self) -> Option<u64> {
        match self.kind {
            Kind::Number(value, _) => Some(value),
            _ => None,
        }
    }

    /// The value, unless it has a name that is worth keeping.
    fn plain_value(&self) -> Option<u64> {
        let is_named = matches!(self.kind, Kind::Number(_, Some(_)));
        self.value().filter(|_| !is_named || self.width == 1)
    }

    /// Whether it only names and arranges bits.
    pub fn is_wiring(&self) -> bool {
        matches!(
            self.kind,
            Kind::Number(..) | Kind::Bits(..) | Kind::Concat(_)
        )
    }

    pub fn operands(&self) -> Vec<&Self> {
        match &self.kind {
            Kind::Number(..) | Kind::Bits(..) => vec![],
            Kind::Concat(parts) => parts.iter().collect(),
            Kind::Unary(_, a) => vec![a],
            Kind::Select(a, b) | Kind::Binary(_, a, b) => vec![a, b],
            Kind::Choice(a, b, c) => vec![a, b, c],
        }
    }

    /// Visits each net that it reads, with the mask of the bits.
    pub fn reads(&self, visit: &mut dyn FnMut(Net, u64)) {
        if let Kind::Select(of, place) = &self.kind
            && let (Kind::Bits(net, _), Some(low)) = (&of.kind, place.value())
        {
            return visit(*net, ones(self.width) << low);
        }
        if let Kind::Bits(net, low) = self.kind {
            visit(net, ones(self.width) << low);
        }
        for operand in self.operands() {
            operand.reads(visit);
        }
    }

    pub fn depends_on(&self, net: Net) -> bool {
        let mut found = false;
        self.reads(&mut |read, _| found |= read == net);
        found
    }

    pub fn rename(&mut self, from: Net, to: Net) {
        let operands = match &mut self.kind {
            Kind::Bits(net, _) if *net == from => return *net = to,
            Kind::Number(..) | Kind::Bits(..) => vec![],
            Kind::Concat(parts) => parts.iter_mut().collect(),
            Kind::Unary(_, a) => vec![&mut **a],
            Kind::Select(a, b) | Kind::Binary(_, a, b) => vec![&mut **a, b],
            Kind::Choice(a, b, c) => vec![&mut **a, b, c],
        };
        for operand in operands {
            operand.rename(from, to);
        }
    }

    fn parts(&self) -> &[Self] {
        match &self.kind {
            Kind::Concat(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// Joins the parts, lowest first, and merges neighbours that are one number or one slice.
    pub fn concat(parts: &[Self]) -> Self {
        let mut merged: Vec<Self> = vec![];
        for part in parts.iter().flat_map(Self::parts) {
            match (merged.last_mut(), &part.kind) {
                _ if part.width == 0 => {}
                (
                    Some(Self {
                        width,
                        kind: Kind::Number(low, None),
                    }),
                    Kind::Number(high, None),
                ) => {
                    *low |= high << *width;
                    *width += part.width;
                }
                (
                    Some(Self {
                        width,
                        kind: Kind::Bits(net, low),
                    }),
                    Kind::Bits(other, high),
                ) if net == other && *low + *width == *high => {
                    *width += part.width;
                }
                _ => merged.push(part.clone()),
            }
        }
        match merged.len() {
            1 => merged.remove(0),
            _ => Self::new(
                merged.iter().map(|part| part.width).sum(),
                Kind::Concat(merged),
            ),
        }
    }

    pub fn widened(self, width: u32) -> Self {
        match self.kind {
            Kind::Number(..) => Self::new(width, self.kind),
            _ => {
                let zeros = Self::number(width - self.width, 0);
                Self::concat(&[self, zeros])
            }
        }
    }

    /// Some of its bits, unless Verilog needs a wire to take them from.
    pub fn slice(&self, low: u32, width: u32) -> Option<Self> {
        if width == self.width {
            return Some(self.clone());
        }
        if width == 0 {
            return Some(Self::number(0, 0));
        }
        let cut = |operand: &Self| operand.slice(low, width);
        Some(match &self.kind {
            Kind::Number(value, _) if low == 0 && *value <= ones(width) => {
                Self::new(width, self.kind.clone())
            }
            Kind::Number(value, _) => Self::number(width, value >> low),
            Kind::Bits(net, start) => Self::new(width, Kind::Bits(*net, start + low)),
            Kind::Select(..) if low == 0 => Self::new(width, self.kind.clone()),
            Kind::Select(of, place) => of.slice(place.value()? as u32 + low, width)?,
            Kind::Concat(parts) => {
                let (mut start, mut kept) = (0, vec![]);
                for part in parts {
                    let (from, to) = (low.max(start), (low + width).min(start + part.width));
                    if from < to {
                        kept.push(part.slice(from - start, to - from)?);
                    }
                    start += part.width;
                }
                Self::concat(&kept)
            }
            Kind::Unary(op, a) if *op == "~" || low == 0 => Self::unary(op, cut(a)?),
            Kind::Binary(op, a, b)
                if is_bitwise(op) || (low == 0 && matches!(*op, "+" | "-" | "*")) =>
            {
                Self::binary(op, cut(a)?, cut(b)?)
            }
            Kind::Binary("<<", a, by) if low == 0 => Self::binary("<<", cut(a)?, (**by).clone()),
            _ => return None,
        })
    }

    pub fn unary(op: &'static str, a: Self) -> Self {
        let width = if is_bitwise(op) { 1 } else { a.width };
        match (op, a.value(), &a.kind) {
            ("~", Some(value), _) => Self::number(width, !value),
            ("-", Some(value), _) => Self::number(width, value.wrapping_neg()),
            ("&", Some(value), _) => Self::number(1, (value == ones(a.width)).into()),
            ("|", Some(value), _) => Self::number(1, (value != 0).into()),
            ("^", Some(value), _) => Self::number(1, value.count_ones().into()),
            ("~", _, Kind::Unary("~", inner)) => (**inner).clone(),
            ("~", _, Kind::Binary(op @ ("==" | "!="), x, y)) => {
                let opposite = if *op == "==" { "!=" } else { "==" };
                Self::new(1, Kind::Binary(opposite, x.clone(), y.clone()))
            }
            _ if op != "~" && a.width == 1 => a,
            _ => Self::new(width, Kind::Unary(op, a.into())),
        }
    }

    /// The operands are equally wide, except in a shift.
    pub fn binary(op: &'static str, a: Self, b: Self) -> Self {
        let width = if is_comparison(op) { 1 } else { a.width };
        if let (Some(a), Some(b)) = (a.value(), b.value()) {
            return Self::number(width, apply(op, a, b));
        }
        let simpler = match op {
            "+" | "-" if b.value().is_some() => {
                Self::one_sum(op, &a, &b).or_else(|| Self::trivial(op, &a, &b))
            }
            "<<" | ">>" => Self::shifted(op, &a, &b),
            "<" | "<=" | ">" | ">=" => Self::foregone(op, &a, &b),
            _ => Self::trivial(op, &a, &b),
        };
        let simpler = simpler.or_else(|| (op == "|").then(|| Self::interleaved(&a, &b))?);
        simpler.unwrap_or_else(|| Self::new(width, Kind::Binary(op, a.into(), b.into())))
    }

    /// Brackets the two numbers of `x + A + B`, for which synthesis would otherwise make two adders.
    fn one_sum(op: &str, a: &Self, b: &Self) -> Option<Self> {
        let Kind::Binary(first @ ("+" | "-"), x, number) = &a.kind else {
            return None;
        };
        number.value()?;
        let between = if *first == op { "+" } else { "-" };
        let both = Self::new(
            a.width,
            Kind::Binary(between, number.clone(), b.clone().into()),
        );
        Some(Self::new(
            a.width,
            Kind::Binary(first, x.clone(), both.into()),
        ))
    }

    fn shifted(op: &str, a: &Self, by: &Self) -> Option<Self> {
        let by = by.value()?.min(a.width.into()) as u32;
        let (zeros, kept) = (Self::number(by, 0), a.width - by);
        match op {
            _ if !a.is_wiring() && by != 0 && kept != 0 => None,
            "<<" => Some(Self::concat(&[zeros, a.slice(0, kept)?])),
            _ => Some(Self::concat(&[a.slice(by, kept)?, zeros])),
        }
    }

    /// A comparison that no value can change, of which linters warn.
    fn foregone(op: &str, a: &Self, b: &Self) -> Option<Self> {
        let at = |extreme| {
            apply(
                op,
                a.value().unwrap_or(extreme),
                b.value().unwrap_or(extreme),
            )
        };
        let has_number = a.value().or(b.value()).is_some();
        (has_number && at(0) == at(ones(a.width))).then(|| Self::number(1, at(0)))
    }

    fn trivial(op: &str, a: &Self, b: &Self) -> Option<Self> {
        let (number, other) = match (a.plain_value(), b.plain_value()) {
            (_, Some(number)) => (number, a),
            (Some(number), _) if op != "-" => (number, b),
            _ => return None,
        };
        let is_full = number == ones(other.width);
        match op {
            "+" | "-" | "|" | "||" | "^" if number == 0 => Some(other.clone()),
            "&" | "&&" if is_full => Some(other.clone()),
            "&" | "&&" | "*" if number == 0 => Some(Self::number(other.width, 0)),
            "|" | "||" if is_full => Some(Self::number(other.width, number)),
            _ => None,
        }
    }

    /// `a | b` as a concatenation, if at each place one of them is zero.
    fn interleaved(a: &Self, b: &Self) -> Option<Self> {
        let mut ends = vec![];
        for side in [a, b] {
            let mut end = 0;
            ends.extend(side.parts().iter().map(|part| {
                end += part.width;
                end
            }));
        }
        ends.sort_unstable();
        ends.dedup();
        let (mut low, mut parts) = (0, vec![]);
        for end in ends {
            let (a, b) = (a.slice(low, end - low)?, b.slice(low, end - low)?);
            parts.push(match (a.value(), b.value()) {
                (Some(0), _) => b,
                (_, Some(0)) => a,
                _ => return None,
            });
            low = end;
        }
        Some(Self::concat(&parts))
    }

    pub fn choice(test: Self, then: Self, otherwise: Self) -> Self {
        let bit = |arm: &Self| arm.plain_value().filter(|_| arm.width == 1);
        match (bit(&then), bit(&otherwise)) {
            (_, Some(0)) => Self::binary("&&", test, then),
            (Some(1), _) => Self::binary("||", test, otherwise),
            (Some(0), _) => Self::binary("&&", Self::unary("~", test), otherwise),
            (_, Some(1)) => Self::binary("||", Self::unary("~", test), then),
            _ => Self::new(
                then.width,
                Kind::Choice(test.into(), then.into(), otherwise.into()),
            ),
        }
    }
}
