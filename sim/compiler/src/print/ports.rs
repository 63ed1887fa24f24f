//! A module's port list.

use super::expression::Net;
use super::layout::{Names, Page, range};
use super::source::{Comment, Declaration, field_of};
use crate::hierarchy::Hierarchy;
use rust_hdl::prelude::AtomKind;

pub(super) struct Port {
    pub net: Net,
    pub name: String,
    pub kind: AtomKind,
    pub width: u32,
    pub comment: Comment,
}

const CLOCK: &str = "Every other port is sampled on, or follows, its rising edge.";
const RESET: &str = "Synchronous. Returns every register to zero. It may be tied low.";

/// The ports among `signals`. Those of the top keep rust-hdl's names, which users and pins know.
pub(super) fn ports(
    hierarchy: &Hierarchy,
    signals: &[Net],
    declaration: &Declaration,
) -> Vec<Port> {
    let (mut names, mut ports, mut last_field) = (Names::default(), vec![], "");
    for &net in signals {
        let signal = &hierarchy.signals[net];
        if !signal.kind.is_parameter() {
            continue;
        }
        let is_top = signal.scope == 0;
        let is_new =
            std::mem::replace(&mut last_field, field_of(&signal.name)) != field_of(&signal.name);
        let field = declaration.field(&signal.name).filter(|_| is_top || is_new);
        let comment = match (field.map(|field| &field.comment), &*signal.name) {
            (Some(comment), _) if !comment.is_empty() => comment.clone(),
            (_, "clock") if is_top => vec![CLOCK.into()],
            (None, "reset") if is_top => vec![RESET.into()],
            _ => vec![],
        };
        let name = if is_top {
            signal.name.clone()
        } else {
            names.take(&signal.name)
        };
        ports.push(Port {
            net,
            name,
            kind: signal.kind,
            width: signal.width,
            comment,
        });
    }
    ports
}

/// Writes the lines between the parentheses, and the last of those.
pub(super) fn port_list(page: &mut Page, ports: &[Port], is_reg: &dyn Fn(&Port) -> bool) {
    let widest = ports
        .iter()
        .map(|port| range(port.width).len())
        .max()
        .unwrap_or(0);
    let mut lines = vec![];
    for (at, port) in ports.iter().enumerate() {
        let kind = match port.kind {
            AtomKind::InputParameter => "input  wire",
            AtomKind::InOutParameter => "inout  wire",
            _ if is_reg(port) => "output reg ",
            _ => "output wire",
        };
        let comma = if at + 1 < ports.len() { "," } else { "" };
        let line = format!("{kind} {:widest$}{}{comma}", range(port.width), port.name);
        lines.push((line, port.comment.clone()));
    }
    page.described(&lines);
    page.line(0, ");");
}
