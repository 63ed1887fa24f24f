//! The look of the text: indents, line breaks, comments and names.

use crate::keywords::is_keyword;
use std::collections::HashSet;

pub(super) const COLUMNS: usize = 100;
const WIDEST_TABLE: usize = 120;
const INDENT: &str = "    ";

/// Lines of Verilog, with no two blank ones together.
#[derive(Default)]
pub(super) struct Page(pub String);

impl Page {
    /// Adds a line, broken between operands if it is too long.
    pub fn line(&mut self, depth: usize, text: &str) {
        let (mut indent, mut rest, mut open) = (INDENT.repeat(depth), text, 0);
        while indent.len() + rest.len() > COLUMNS
            && let Some(at) = best_break(rest, COLUMNS.saturating_sub(indent.len()), &mut open)
        {
            self.0 += &format!("{indent}{}\n", &rest[..at]);
            (indent, rest) = (
                INDENT.repeat(depth + 1 + usize::from(text.ends_with("begin"))),
                &rest[at + 1..],
            );
        }
        self.verbatim(0, &(indent + rest));
    }

    /// Adds to the last line, and says whether that had room.
    pub fn extend_line(&mut self, text: &str) -> bool {
        let fits = self
            .0
            .lines()
            .next_back()
            .is_some_and(|line| line.len() + text.len() < COLUMNS);
        if fits {
            self.0.insert_str(self.0.len() - 1, &format!(" {text}"));
        }
        fits
    }

    pub fn verbatim(&mut self, depth: usize, text: &str) {
        self.0 += (INDENT.repeat(depth) + text).trim_end();
        self.0.push('\n');
    }

    pub fn comment(&mut self, depth: usize, lines: &[String]) {
        let room = COLUMNS - depth * INDENT.len() - "// ".len();
        let mut carried = String::new();
        for (at, line) in lines.iter().enumerate() {
            let mut rest = std::mem::take(&mut carried) + line;
            while rest.len() > room
                && let Some((end, _)) = rest
                    .match_indices(' ')
                    .take_while(|&(at, _)| at <= room)
                    .last()
            {
                self.verbatim(depth, &format!("// {}", &rest[..end]));
                rest = rest[end + 1..].into();
                // What is left over starts the paragraph's next line.
                if lines
                    .get(at + 1)
                    .is_some_and(|next| next.starts_with(char::is_alphanumeric))
                {
                    carried = std::mem::take(&mut rest) + " ";
                }
            }
            if carried.is_empty() {
                self.verbatim(depth, &format!("// {rest}"));
            }
        }
    }

    /// Adds lines with their comments: in a column beside them if they fit, and otherwise above.
    pub fn described(&mut self, lines: &[(String, Vec<String>)]) {
        let column = lines.iter().map(|(text, _)| text.len()).max().unwrap_or(0);
        let beside =
            |text: &str, comment: &[String]| format!("{text:column$}  // {}", comment.join(" "));
        let fits = |text: &str, comment: &[String]| {
            INDENT.len() + beside(text, comment).len() <= WIDEST_TABLE
        };
        for (text, comment) in lines {
            if !comment.is_empty() && fits(text, comment) {
                self.verbatim(1, &beside(text, comment));
            } else {
                self.comment(1, comment);
                self.line(1, text);
            }
        }
    }

    pub fn gap(&mut self) {
        if !self.0.is_empty() && !self.0.ends_with("\n\n") {
            self.0.push('\n');
        }
    }

    /// Adds a paragraph.
    pub fn append(&mut self, other: &Self) {
        self.gap();
        self.0 += &other.0;
    }
}

/// The space at which to break: inside the fewest brackets, at the weakest operator, and late.
/// `open` counts the brackets that earlier lines have left open.
fn best_break(text: &str, room: usize, open: &mut i32) -> Option<usize> {
    const BEFORE: [&str; 9] = [": ", "? ", "|| ", "&& ", "| ", "^ ", "& ", "+ ", "- "];
    let (mut depth, mut places) = (*open, vec![]);
    for (at, letter) in text.char_indices().take_while(|&(at, _)| at <= room) {
        match letter {
            '(' | '{' | '[' => depth += 1,
            ')' | '}' | ']' => depth -= 1,
            ' ' if at > room / 4 => {
                let strength = match text[..at].ends_with(',') {
                    true => Some(0),
                    false => BEFORE.iter().position(|op| text[at + 1..].starts_with(op)),
                };
                places.push((strength.is_none(), depth, strength, std::cmp::Reverse(at)));
            }
            _ => {}
        }
    }
    let (_, depth, _, at) = places.into_iter().min()?;
    *open = depth;
    Some(at.0)
}

/// `[7:0] `, or nothing for one bit.
pub(super) fn range(width: u32) -> String {
    match width {
        1 => String::new(),
        _ => format!("[{}:0] ", width - 1),
    }
}

pub(super) fn number(width: u32, value: u64, is_pattern: bool) -> String {
    match width {
        1 => format!("1'b{value}"),
        2..=4 if is_pattern => format!("{width}'b{value:00$b}", width as usize),
        _ if (is_pattern && value > 1) || value > 9999 => format!("{width}'h{value:x}"),
        _ => format!("{width}'d{value}"),
    }
}

/// The names that are taken in one name space.
#[derive(Default)]
pub(super) struct Names(HashSet<String>);

impl Names {
    pub fn has(&self, name: &str) -> bool {
        self.0.contains(name) || is_keyword(name)
    }

    pub fn reserve(&mut self, name: &str) {
        self.0.insert(name.into());
    }

    /// Takes `wish` with `_` for `$`, and with a number if that is not free.
    pub fn take(&mut self, wish: &str) -> String {
        let wish = wish.replace('$', "_");
        let mut name = wish.clone();
        for count in 2.. {
            if !self.has(&name) {
                break;
            }
            name = format!("{wish}_{count}");
        }
        self.reserve(&name);
        name
    }
}
