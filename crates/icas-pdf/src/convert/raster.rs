//! Replaces a page's content by one separated image of it, as a caller's own renderer draws it.

use super::Job;
use crate::color::{Manner, Traits};
use crate::content::{Nested, Rect};
use crate::error::{Error, Result, damaged};
use crate::image::{Hints, Samples, recode};
use crate::syntax::{Dict, Object, write_number};
use crate::{Renderer, Request};

impl Job<'_> {
    /// The page's new content and resources. `traits` are those of all that it paints.
    pub(super) fn rasterize_page(
        &mut self,
        renderer: &dyn Renderer,
        page: &Nested,
        traits: Traits,
    ) -> Result<(Vec<u8>, Dict)> {
        let devices = &page.state.devices;
        // A page without inks is rendered in RGB, where it blends as its designer saw it, and keeps
        // the colours that only a press of more inks can print.
        let rgb = traits.has(Traits::NOT_INKS) && !traits.has(Traits::INKS);
        let press_profile = if rgb { None } else { self.press_profile()? };
        let request = Request {
            page: self.page,
            rgb,
            cmyk_profile: devices.cmyk_profile().or(press_profile.as_deref()),
        };
        let rendered = renderer.render(&request).map_err(|cause| Error::Render {
            page: self.page,
            cause,
        })?;
        let space = match rgb {
            true if traits.has(Traits::NOT_DEVICE_RGB) => self.planner.spaces.srgb_space(),
            true => devices
                .get(3)
                .cloned()
                .ok_or_else(|| damaged("a colour space"))?,
            false => self.planner.spaces.of_plates(&rendered.plates, devices)?,
        };
        let samples = Samples {
            width: rendered.width,
            height: rendered.height,
            channels: space.channels(),
            bits: 8,
            rows: rendered.rows,
            alpha: None,
        };
        samples.check_size()?;
        let manner = Manner {
            is_photograph: true,
            is_page: true,
            ..Manner::default()
        };
        let mapping = self.planner.plan(&space, None, manner)?;
        let dict = Dict::of([
            ("Type", Object::name("XObject")),
            ("Subtype", Object::name("Image")),
        ]);
        let image = recode(
            &mut self.tools(),
            dict,
            samples,
            (&vec![[0.0, 1.0]; space.channels()], &mapping),
            Hints::default(),
        )?;
        self.report.rasterized.push(self.page);

        let content = [b"q ", &self.placed_over(&page.dict)?[..], b" cm /Page Do Q"].concat();
        Ok((
            content,
            Dict::of([("XObject", Dict::of([("Page", image)]).into())]),
        ))
    }

    /// [`Job::placement`] as the operands of `cm`.
    pub(super) fn placed_over(&self, page: &Dict) -> Result<Vec<u8>> {
        let mut operands = Vec::new();
        for number in self.placement(page)? {
            write_number(&mut operands, (number * 1e4).round() / 1e4);
            operands.push(b' ');
        }
        operands.pop();
        Ok(operands)
    }

    /// The matrix that lays an image of the turned page over its media box.
    fn placement(&self, page: &Dict) -> Result<[f64; 6]> {
        let media =
            Rect::of(self.document, page, "MediaBox").ok_or_else(|| damaged("its media box"))?;
        let [left, bottom] = media.low.map(f64::from);
        let [right, top] = media.high.map(f64::from);
        let width = right - left;
        let height = top - bottom;
        let degrees = self.document.get(page, "Rotate").as_number().unwrap_or(0.0);
        Ok(match (degrees as i64).rem_euclid(360) {
            90 => [0.0, height, -width, 0.0, right, bottom],
            180 => [-width, 0.0, 0.0, -height, right, top],
            270 => [0.0, -height, width, 0.0, left, top],
            _ => [width, 0.0, 0.0, height, left, bottom],
        })
    }
}
