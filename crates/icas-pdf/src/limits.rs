//! How much a file may ask for. Each is far above what real jobs need; docs/pdf.md lists them.

/// The decoded size of a page's content, a form, a font, a profile or an object stream, in bytes.
pub(crate) const STREAM_BYTES: usize = 256 << 20;
/// The content of a page and of the forms that are open inside one another, in bytes.
pub(crate) const OPEN_CONTENT_BYTES: usize = STREAM_BYTES;
/// The terms of one expression that says whether a layer prints.
pub(crate) const LAYER_TERMS: usize = 10_000;
/// The decoded size of an image whose codec cannot be read row by row, in bytes.
pub(crate) const WHOLE_IMAGE_BYTES: usize = 1 << 30;
/// The pixels of one image.
pub(crate) const IMAGE_PIXELS: u64 = 1 << 31;
/// The width of one image, in pixels.
pub(crate) const IMAGE_WIDTH: usize = 1 << 20;
/// Filters on one stream.
pub(crate) const FILTERS: usize = 8;
/// Forms, patterns and glyphs inside one another.
pub(crate) const FORM_DEPTH: usize = 40;
/// Arrays and dictionaries inside one another, and the levels of the page tree.
pub(crate) const OBJECT_DEPTH: usize = 100;
/// Functions, procedures and colour spaces inside one another.
pub(crate) const FUNCTION_DEPTH: usize = 32;
/// The functions that one function is stitched from.
pub(crate) const FUNCTION_PARTS: usize = 10_000;
/// The values in a sampled function.
pub(crate) const FUNCTION_SAMPLES: usize = 1 << 24;
/// Saved graphics states.
pub(crate) const SAVED_STATES: usize = 4096;
/// Objects painted by one content stream.
pub(crate) const PAINTED_OBJECTS: usize = 5_000_000;
/// The content read for one page, in bytes. A form counts once for each state that it inherits.
pub(crate) const PAGE_WORK_BYTES: usize = 2 << 30;
/// What reading a stream counts as at least, so that many small ones reach the limit too.
pub(crate) const STREAM_WORK_BYTES: usize = 8 << 10;
/// The triangles or patches of a mesh shading.
pub(crate) const MESH_ELEMENTS: usize = 1_000_000;
/// The components of a colour, as in annex C of ISO 32000-1.
pub(crate) const COMPONENTS: usize = 32;
/// The objects, clips and forms that are drawn on one page. A form counts each time that it is used.
pub(crate) const DRAWN_OBJECTS: usize = 2_000_000;
/// The pieces of paths, the glyphs and the triangles that are drawn on one page.
pub(crate) const DRAWN_PIECES: usize = 20_000_000;
/// The decoded size of all the pictures that are drawn on one page, in bytes.
pub(crate) const PAGE_PICTURE_BYTES: usize = 2 << 30;
