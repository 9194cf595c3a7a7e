//! Parsing XML safely, and finding things in it without regard to namespaces.

use roxmltree::{Document, Node, ParsingOptions};

use super::{MeasurementError, text};

/// The parser recurses, so nesting is bounded first. CxF nests about eight deep.
const MAX_DEPTH: usize = 64;
/// Several times what a file of the greatest size holds, unless it is all empty elements.
const MAX_NODES: u32 = 16_000_000;

pub(crate) fn is_xml(text: &str) -> bool {
    text.trim_start().starts_with('<')
}

/// A document that knows its lines.
pub(crate) struct Xml<'a> {
    document: Document<'a>,
    /// Where each line break is, as an offset into the document.
    breaks: Vec<u32>,
    first_line: usize,
}

impl<'a> Xml<'a> {
    pub(crate) fn parse(whole: &'a str) -> Result<Self, MeasurementError> {
        let text = whole.trim_start();
        let first_line = text::lines(whole).next().map_or(1, |line| line.number);
        let closed = is_closed(text)?;
        let options = ParsingOptions {
            nodes_limit: MAX_NODES,
            ..ParsingOptions::default()
        };
        let document = Document::parse_with_options(text, options).map_err(|error| {
            let at_end = matches!(
                error,
                roxmltree::Error::NoRootNode
                    | roxmltree::Error::UnclosedRootNode
                    | roxmltree::Error::UnexpectedEndOfStream
            );
            if at_end || !closed {
                let line = text::last_line(whole);
                return MeasurementError::CutOff { line };
            }
            let mut reason = text::tidy(&error.to_string()).unwrap_or_default();
            reason = reason.chars().take(120).collect();
            let problem = format!("the XML is damaged ({reason}); export the file again");
            MeasurementError::invalid(first_line - 1 + error.pos().row as usize, problem)
        })?;
        let bytes = text.as_bytes();
        let ends_line = |&at: &usize| {
            bytes[at] == b'\n' || (bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n'))
        };
        Ok(Self {
            document,
            breaks: (0..bytes.len())
                .filter(ends_line)
                .map(|at| at as u32)
                .collect(),
            first_line,
        })
    }

    pub(crate) fn root(&self) -> Node<'_, 'a> {
        self.document.root_element()
    }

    pub(crate) fn line(&self, node: Node) -> usize {
        let start = node.range().start;
        self.first_line + self.breaks.partition_point(|&at| (at as usize) < start)
    }
}

/// Whether the text ends where a closing tag ends it. Nesting past [`MAX_DEPTH`] is an error.
fn is_closed(text: &str) -> Result<bool, MeasurementError> {
    let mut depth = 0usize;
    let mut rest = text;
    while let Some((_, tag)) = rest.split_once('<') {
        let verbatim = [("!--", "-->"), ("![CDATA[", "]]>"), ("?", "?>")]
            .into_iter()
            .find_map(|(open, close)| Some((tag.strip_prefix(open)?, close)));
        if let Some((body, close)) = verbatim {
            let Some((_, after)) = body.split_once(close) else {
                return Ok(false);
            };
            rest = after;
            continue;
        }
        let mut quote = None;
        let end = tag.find(|c| {
            match quote {
                Some(open) if c == open => quote = None,
                None if c == '"' || c == '\'' => quote = Some(c),
                _ => {}
            }
            c == '>' && quote.is_none()
        });
        let Some(end) = end else { break };
        if tag.starts_with('/') {
            depth = depth.saturating_sub(1);
        } else if !tag[..end].ends_with('/') {
            depth += 1;
        }
        if depth > MAX_DEPTH {
            return Err(MeasurementError::UnknownFormat(
                "XML nested too deeply to be CxF3",
            ));
        }
        rest = &tag[end..];
    }
    Ok(text.trim_end().ends_with('>'))
}

/// The elements of this name at or under `node`.
pub(crate) fn all<'a, 'i>(node: Node<'a, 'i>, name: &str) -> impl Iterator<Item = Node<'a, 'i>> {
    node.descendants()
        .filter(move |node| node.tag_name().name() == name)
}

/// The text of the first such element.
pub(crate) fn text_of<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    all(node, name).next()?.text().map(str::trim)
}
