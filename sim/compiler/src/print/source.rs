//! What rust-hdl's syntax tree leaves out: the names of the blocks' types, and the comments. It is
//! read from the Rust files, as rustfmt lays them out.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::{fs, io};

/// The lines of a comment, without their marks.
pub(super) type Comment = Vec<String>;

pub(super) struct Field {
    pub name: String,
    pub kind: String,
    pub comment: Comment,
}

/// A struct, as its file declares it.
#[derive(Default)]
pub(super) struct Declaration {
    pub name: String,
    pub comment: Comment,
    pub fields: Vec<Field>,
    /// The comments in its `update`, by the number of statements that begin before each.
    pub remarks: BTreeMap<usize, Comment>,
}

impl Declaration {
    /// The field that a signal or a block is, or is a member of.
    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields
            .iter()
            .find(|field| field.name == field_of(name))
    }
}

pub(super) fn field_of(name: &str) -> &str {
    name.split('$').next().unwrap_or(name)
}

/// The structs of a hardware description.
#[derive(Default)]
pub struct Sources(Vec<Declaration>);

impl Sources {
    /// Reads every Rust file in and below `folders`.
    pub fn read(folders: &[&Path]) -> io::Result<Self> {
        let mut sources = Self::default();
        for folder in folders {
            let entries = fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
            for path in entries.collect::<io::Result<BTreeSet<_>>>()? {
                if path.is_dir() {
                    sources.0.extend(Self::read(&[&path])?.0);
                } else if path.extension().is_some_and(|extension| extension == "rs") {
                    let text = fs::read_to_string(path)?;
                    let lines: Vec<_> = text.lines().collect();
                    sources
                        .0
                        .extend((0..lines.len()).filter_map(|at| declaration(&lines, at)));
                }
            }
        }
        Ok(sources)
    }

    /// The struct of a block whose type is written `kind`. Several can have one name, and an alias
    /// has none, so its fields decide.
    pub(super) fn find(&self, kind: &str, fields: &BTreeSet<&str>) -> Option<&Declaration> {
        let fits = |it: &&Declaration| {
            fields
                .iter()
                .all(|&name| name == "reset" || it.field(name).is_some())
        };
        let is_whole =
            |it: &&Declaration| it.fields.iter().all(|field| fields.contains(&*field.name));
        let named = || words(kind).flat_map(|word| self.0.iter().filter(move |it| it.name == word));
        let whole = named().chain(&self.0).filter(is_whole).find(fits);
        whole.or_else(|| named().find(fits))
    }
}

pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_')
        .filter(|word| !word.is_empty())
}

fn indent(line: &str) -> usize {
    line.len() - line.trim_start().len()
}

/// The lines inside the braces that open on or after the first line.
fn body<'a>(lines: &'a [&'a str]) -> &'a [&'a str] {
    let is_end = |line: &&str| indent(line) == indent(lines[0]) && line.trim() == "}";
    &lines[1..lines.iter().position(is_end).unwrap_or(1)]
}

fn comment_text(line: &str) -> Option<String> {
    let text = line.trim().strip_prefix("//")?.trim_start_matches('/');
    let text = text.strip_prefix(' ').unwrap_or(text);
    Some(text.replace("[`", "`").replace("`]", "`"))
}

/// A line without its indent and its `pub`.
fn item(line: &str) -> &str {
    match line.trim().split_once(' ') {
        Some((first, rest)) if first == "pub" || first.starts_with("pub(") => rest,
        _ => line.trim(),
    }
}

fn declaration(lines: &[&str], at: usize) -> Option<Declaration> {
    let rest = item(lines[at]).strip_prefix("struct ")?;
    if rest.starts_with('$') || rest.ends_with([';', '}']) {
        return None;
    }
    let name = words(rest).next()?;
    let above = lines[..at]
        .iter()
        .rev()
        .take_while(|line| line.trim().starts_with(['/', '#']));
    let mut comment: Comment = above.filter_map(|line| comment_text(line)).collect();
    comment.reverse();
    Some(Declaration {
        name: name.into(),
        comment,
        fields: fields(body(&lines[at..]), indent(lines[at]) + 4),
        remarks: update(&lines[at..], name).map(remarks).unwrap_or_default(),
    })
}

fn fields(lines: &[&str], depth: usize) -> Vec<Field> {
    let (mut fields, mut comment) = (vec![], vec![]);
    for line in lines.iter().filter(|line| indent(line) == depth) {
        if let Some(text) = comment_text(line) {
            comment.push(text);
        } else if let Some((name, kind)) = item(line).split_once(':')
            && words(name).next() == Some(name)
        {
            let comment = std::mem::take(&mut comment);
            // rust-hdl ignores these.
            if !name.starts_with('_') {
                fields.push(Field {
                    name: name.into(),
                    kind: kind.into(),
                    comment,
                });
            }
        }
    }
    fields
}

fn update<'a>(lines: &'a [&'a str], name: &str) -> Option<&'a [&'a str]> {
    let implements = |pair: &[&str]| {
        let words: Vec<_> = words(pair[0]).chain(words(pair[1])).collect();
        words
            .windows(3)
            .any(|three| three == ["Logic", "for", name])
    };
    let start = lines
        .windows(2)
        .position(|pair| pair[0].contains("Logic") && implements(pair))?;
    let update = lines[start..]
        .iter()
        .position(|line| line.contains("fn update("))?;
    Some(body(&lines[start + update..]))
}

fn remarks(lines: &[&str]) -> BTreeMap<usize, Comment> {
    let (mut remarks, mut statements) = (BTreeMap::<_, Comment>::new(), 0);
    for line in lines {
        if let Some(text) = comment_text(line) {
            remarks.entry(statements).or_default().push(text);
            continue;
        }
        let code = line.split("//").next().unwrap_or(line);
        statements += words(code)
            .filter(|word| ["if", "match", "for"].contains(word))
            .count();
        for mark in [".next =", "::join(", "::link(", "!(self,"] {
            statements += code.matches(mark).count();
        }
    }
    remarks
}
