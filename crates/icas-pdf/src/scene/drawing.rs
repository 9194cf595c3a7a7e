//! Reads a document's pages as scenes.

use std::collections::HashMap;

use icas_profile::Press;

use super::Scene;
use super::fonts::Fonts;
use super::read::{self, Decoded};
use crate::color::{Links, Planner};
use crate::error::{Result, damaged};
use crate::layers::Layers;
use crate::syntax::Document;
use crate::{Report, Settings};

/// Reads the pages of one document for one press, and keeps what they share. It stays on the thread
/// that made it, as fonts do, but its scenes go anywhere.
pub struct Drawing<'a> {
    pub(super) document: &'a Document,
    pub(super) settings: &'a Settings,
    pub(super) planner: Planner<'a>,
    pub(super) layers: Layers<'a>,
    pub(super) fonts: Fonts,
    pub(super) links: Links,
    /// The pictures of the page before, since a background or a logo is often on the next too.
    pub(super) decoded: HashMap<Vec<u8>, Decoded>,
    pub(super) report: Report,
}

impl<'a> Drawing<'a> {
    /// # Errors
    /// When the settings are out of range.
    pub fn new(document: &'a Document, press: &'a Press, settings: &'a Settings) -> Result<Self> {
        Ok(Self {
            document,
            settings,
            planner: Planner::new(document, press, settings)?,
            layers: Layers::new(document),
            fonts: Fonts::default(),
            links: Links::default(),
            decoded: HashMap::new(),
            report: Report {
                pages: document.page_count(),
                ..Report::default()
            },
        })
    }

    /// The page of this number, counted from 1. Its pictures are decoded on rayon's current pool.
    ///
    /// # Errors
    /// When there is no such page, or anything on it that prints is damaged or past a limit.
    pub fn page(&mut self, number: usize) -> Result<Scene> {
        let document = self.document;
        let page = document.pages.get(number.wrapping_sub(1));
        let page = page.ok_or_else(|| damaged("the page's dictionary"));
        let scene = page.and_then(|page| read::page(self, &page.dict, number));
        self.planner.report_page(&mut self.report, number);
        self.fonts.end_page();
        document.release();
        scene.map_err(|error| error.on_page(number))
    }

    /// What the pages so far have held.
    pub fn report(&self) -> Report {
        let mut report = self.report.clone();
        self.planner.report(&mut report);
        report
    }
}
