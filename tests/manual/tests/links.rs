//! Every link between the manual's pages leads somewhere.

use std::fs;
use std::path::Path;

use videotrunk_test_support::manual::{ROOT, pages};

/// The lines outside blocks of code.
fn prose(text: &str) -> impl Iterator<Item = &str> {
    text.split("```").step_by(2).flat_map(str::lines)
}

/// The anchors that GitHub gives a page's headings.
fn anchors(text: &str) -> Vec<String> {
    let headings = prose(text).filter(|line| line.starts_with('#'));
    let anchor = |heading: &str| {
        let words = heading
            .trim_start_matches(['#', ' '])
            .to_lowercase()
            .replace(' ', "-");
        words.replace(
            |letter: char| !letter.is_alphanumeric() && !"-_".contains(letter),
            "",
        )
    };
    headings.map(anchor).collect()
}

fn links(text: &str) -> Vec<&str> {
    let targets = prose(text).flat_map(|line| line.split("](").skip(1));
    let targets = targets.map(|rest| rest.split(')').next().unwrap());
    targets.filter(|target| !target.contains("://")).collect()
}

fn broken<'a>(page: &Path, text: &'a str) -> Vec<&'a str> {
    let is_broken = |link: &&str| {
        let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
        let path = if file.is_empty() {
            page.into()
        } else {
            page.with_file_name(file)
        };
        let has_anchor = || {
            anchors(&fs::read_to_string(&path).unwrap())
                .iter()
                .any(|it| it == anchor)
        };
        !path.exists() || !(anchor.is_empty() || has_anchor())
    };
    links(text).into_iter().filter(is_broken).collect()
}

#[test]
fn no_link_or_anchor_is_broken() {
    let faults = pages()
        .into_iter()
        .map(|(page, text)| (page.clone(), broken(&page, &text).join(" ")));
    assert_eq!(
        Vec::from_iter(faults.filter(|(_, links)| !links.is_empty())),
        []
    );
    let planted = "[a](docs/nothing.md) [b](docs/files.md#nowhere) [c](#limits)";
    let readme = Path::new(ROOT).join("README.md");
    assert_eq!(
        broken(&readme, planted),
        ["docs/nothing.md", "docs/files.md#nowhere"]
    );
}

#[test]
fn the_readme_lists_every_page_and_every_picture_is_shown() {
    let (pages, root) = (pages(), Path::new(ROOT));
    let readme = fs::read_to_string(root.join("README.md")).unwrap();
    for entry in fs::read_dir(root.join("docs"))
        .unwrap()
        .chain(fs::read_dir(root.join("docs/pictures")).unwrap())
    {
        let name = entry.unwrap().file_name().into_string().unwrap();
        if name.ends_with(".md") {
            assert!(readme.contains(&format!("(docs/{name})")), "{name}");
        } else if name != "pictures" {
            assert!(
                pages
                    .iter()
                    .any(|(_, text)| text.contains(&format!("pictures/{name})"))),
                "{name}"
            );
        }
    }
}
