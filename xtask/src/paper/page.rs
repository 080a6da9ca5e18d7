//! Replacing the generated blocks of a Markdown page, and nothing else.

use anyhow::{Context, Result};

const END: &str = "<!-- end -->";

/// Puts each block between `<!-- generated: NAME -->` and the next `<!-- end -->`.
pub fn fill(mut page: String, blocks: &[(String, String)]) -> Result<String> {
    for (name, block) in blocks {
        let marker = format!("<!-- generated: {name} -->");
        let start = page.find(&marker).with_context(|| format!("the page lacks {marker}"))? + marker.len();
        // Running on to another block's end would delete the prose in between.
        let end = page[start..].find("<!--").map(|length| start + length).filter(|&end| page[end..].starts_with(END));
        let end = end.with_context(|| format!("{marker} is not closed by {END}"))?;
        page.replace_range(start..end, &format!("\n\n{block}\n"));
    }
    Ok(page)
}

#[test]
fn only_what_is_between_markers_changes() {
    let refill = |page: &str| fill(page.to_owned(), &[("a".to_owned(), "new\n".to_owned())]).ok();
    let filled = "before <!-- generated: a -->\n\nnew\n\n<!-- end --> after";
    assert_eq!(refill("before <!-- generated: a -->old<!-- end --> after").as_deref(), Some(filled));
    assert_eq!(refill(filled).as_deref(), Some(filled));
    assert_eq!(refill("no marker"), None);
    assert_eq!(refill("<!-- generated: a --> prose <!-- generated: b --><!-- end -->"), None);
}
