//! Lays a white plate over a page's content, where it changes no other plate.

use std::io::Read;

use icas_core::Xyz;

use super::Job;
use crate::error::{Error, Result};
use crate::syntax::{Dict, Object};
use crate::{Renderer, Request};

impl Job<'_> {
    /// Adds an image of the one plate that `renderer` makes of the page.
    ///
    /// It comes last, or the page's objects would knock it out. It overprints, and in a viewer that
    /// does not, darkening by white shows nothing.
    pub(super) fn add_underbase(
        &mut self,
        renderer: &dyn Renderer,
        page: &Dict,
        content: &mut Vec<u8>,
        resources: &mut Dict,
    ) -> Result<()> {
        let request = Request {
            page: self.page,
            rgb: false,
            cmyk_profile: None,
        };
        let failed = |cause| Error::Render {
            page: request.page,
            cause,
        };
        let mut plate = renderer.render(&request).map_err(failed)?;
        let mut tones = Vec::new();
        let read = plate.rows.read_to_end(&mut tones);
        read.map_err(|cause| failed(cause.into()))?;
        let ([name], true) = (&plate.plates[..], tones.len() == plate.width * plate.height) else {
            return Err(failed("the underbase must be one whole plate".into()));
        };
        let image = Dict::of([
            ("Type", Object::name("XObject")),
            ("Subtype", Object::name("Image")),
            ("Width", plate.width.into()),
            ("Height", plate.height.into()),
            ("BitsPerComponent", 8.into()),
            ("ColorSpace", white_space(name)),
        ]);
        let image = self.writer.add_stream(image, &tones)?;
        let state = Dict::of([
            ("OP", Object::Bool(true)),
            ("op", Object::Bool(true)),
            ("BM", Object::name("Darken")),
        ]);
        let image = self.add_resource(resources, "XObject", image);
        let state = self.add_resource(resources, "ExtGState", state.into());
        let placed = self.placed_over(page)?;
        let drawing = format!(
            "\nQ q /{state} gs {} cm /{image} Do Q",
            String::from_utf8_lossy(&placed)
        );
        *content = [b"q\n", &content[..], drawing.as_bytes()].concat();
        Ok(())
    }

    /// Returns its name, which nothing else of its kind has.
    fn add_resource(&self, resources: &mut Dict, kind: &str, object: Object) -> String {
        let mut all = self.document.dict(resources, kind);
        let mut name = "Underbase".to_owned();
        while all.has(&name) {
            name.push('_');
        }
        all.set(&name, object);
        resources.set(kind, all);
        name
    }
}

fn white_space(name: &[u8]) -> Object {
    let white = || Object::array([100.0, 0.0, 0.0]);
    let lab = Dict::of([
        ("WhitePoint", Object::array(<[f64; 3]>::from(Xyz::D50))),
        // It is optional, but Ghostscript 10.0 leaves the image out without it.
        ("Range", Object::array([-128.0, 127.0, -128.0, 127.0])),
    ]);
    let tints = Dict::of([
        ("FunctionType", 2.into()),
        ("Domain", Object::array([0.0, 1.0])),
        ("C0", white()),
        ("C1", white()),
        ("N", 1.into()),
    ]);
    let alternate = Object::array([Object::name("Lab"), lab.into()]);
    Object::array([
        Object::name("Separation"),
        Object::name(name),
        alternate,
        tints.into(),
    ])
}
