use rust_hdl::prelude::ast::{
    VerilogBlockOrConditional as Otherwise, VerilogConditional, VerilogExpression as Expression,
    VerilogOp as Op, VerilogOpUnary, VerilogStatement as Statement,
};
use videotrunk_hdl::prelude::*;

const WORDS: usize = 16;
const FLAGS: usize = 6;
const LOCALS: usize = 4;
const MEMORIES: usize = 2;

/// Random nested branches over registers and memories that all read each other, to
/// test the order of in-place updates. It has only a syntax tree, so no Rust to run.
#[derive(LogicBlock, Default)]
pub struct Tangle {
    pub clock: Signal<In, Clock>,
    pub word: Signal<In, Bits<4>>,
    pub strobes: [Signal<In, Bit>; 3],
    pub shown: [Signal<Out, Bits<4>>; WORDS],
    words: [DFF<Bits<4>>; WORDS],
    flags: [DFF<Bit>; FLAGS],
    locals: [Signal<Local, Bits<4>>; LOCALS],
    memories: [Ram<4, 4>; MEMORIES],
}

impl Logic for Tangle {
    fn update(&mut self) {}

    fn hdl(&self) -> Verilog {
        let mut dice = Dice(1);
        let mut code = vec![];
        let mut wire =
            |to: String, from: &str| code.push(Statement::Assignment(signal(&to), signal(from)));
        for (bank, count) in [("words", WORDS), ("flags", FLAGS)] {
            for at in 0..count {
                wire(format!("{bank}${at}$clock"), "clock");
                wire(format!("{bank}${at}$d"), &format!("{bank}${at}$q"));
            }
        }
        (0..WORDS).for_each(|at| wire(format!("shown${at}"), &format!("words${at}$q")));
        (0..LOCALS).for_each(|at| wire(format!("locals${at}"), "word"));
        (0..MEMORIES).for_each(|at| wire(format!("memories${at}$clock"), "clock"));
        code.extend((0..30).map(|_| dice.statement(3)));
        for at in 0..MEMORIES {
            let port = |name| signal(&format!("memories${at}${name}"));
            code.extend(
                ["write_enable", "read_enable"]
                    .map(|name| Statement::Assignment(port(name), dice.condition(1))),
            );
            code.extend(
                ["write_address", "write_data", "read_address"]
                    .map(|name| Statement::Assignment(port(name), dice.word(1))),
            );
        }
        // Every register is stirred now and then, so that none can settle.
        let stir = (0..WORDS).map(|at| {
            Statement::Assignment(
                signal(&format!("words${at}$d")),
                binary(signal("word"), Op::Add, dice.word(0)),
            )
        });
        let all = binary(
            binary(signal("strobes$0"), Op::LogicalAnd, signal("strobes$1")),
            Op::LogicalAnd,
            signal("strobes$2"),
        );
        code.push(Statement::If(VerilogConditional {
            test: all,
            then: stir.collect(),
            otherwise: Otherwise::None,
        }));
        Verilog::Combinatorial(code)
    }
}

fn signal(name: &str) -> Expression {
    Expression::Signal(name.into())
}

fn binary(a: Expression, op: Op, b: Expression) -> Expression {
    Expression::Paren(Box::new(Expression::Binary(Box::new(a), op, Box::new(b))))
}

struct Dice(u64);

impl Dice {
    fn roll(&mut self, sides: usize) -> usize {
        self.0 = self
            .0
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (self.0 >> 33) as usize % sides
    }

    fn word(&mut self, depth: u32) -> Expression {
        if depth > 0 && self.roll(2) == 0 {
            let op = [Op::Add, Op::Sub, Op::BitXor, Op::BitOr][self.roll(4)].clone();
            return binary(self.word(depth - 1), op, self.word(depth - 1));
        }
        signal(&match self.roll(6) {
            0 => format!("locals${}", self.roll(LOCALS)),
            1 => format!("memories${}$read_data", self.roll(MEMORIES)),
            _ => format!("words${}$q", self.roll(WORDS)),
        })
    }

    fn condition(&mut self, depth: u32) -> Expression {
        match self.roll(if depth > 0 { 8 } else { 4 }) {
            0 | 1 => signal(&format!("strobes${}", self.roll(3))),
            2 => signal(&format!("flags${}$q", self.roll(FLAGS))),
            3 => binary(self.word(1), Op::Lt, self.word(0)),
            4 => Expression::Unary(
                VerilogOpUnary::Not,
                Box::new(Expression::Paren(Box::new(self.condition(depth - 1)))),
            ),
            roll => {
                let op = [Op::LogicalAnd, Op::LogicalOr, Op::BitAnd][roll - 5].clone();
                binary(self.condition(depth - 1), op, self.condition(depth - 1))
            }
        }
    }

    fn block(&mut self, depth: u32) -> Vec<Statement> {
        (0..=self.roll(2)).map(|_| self.statement(depth)).collect()
    }

    fn statement(&mut self, depth: u32) -> Statement {
        if depth > 0 && self.roll(4) > 0 {
            return Statement::If(VerilogConditional {
                test: self.condition(2),
                then: self.block(depth - 1),
                otherwise: if self.roll(2) == 0 {
                    Otherwise::None
                } else {
                    Otherwise::Block(self.block(depth - 1))
                },
            });
        }
        match self.roll(8) {
            0 => Statement::Assignment(
                signal(&format!("locals${}", self.roll(LOCALS))),
                self.word(2),
            ),
            1 | 2 => Statement::Assignment(
                signal(&format!("flags${}$d", self.roll(FLAGS))),
                self.condition(1),
            ),
            _ => Statement::Assignment(
                signal(&format!("words${}$d", self.roll(WORDS))),
                self.word(2),
            ),
        }
    }
}
