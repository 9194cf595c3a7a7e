//! Some values for each cell of a row, one kind after the other, so that loops over cells vectorise.

#[derive(Clone)]
pub(crate) struct Planes {
    pub(crate) values: Vec<f32>,
    cells: usize,
}

impl Planes {
    pub(crate) fn filled(planes: usize, cells: usize, value: f32) -> Self {
        let values = vec![value; planes * cells];
        Self { values, cells }
    }

    /// From colours that each have their values side by side. One colour serves for all cells.
    pub(crate) fn of_colors(colors: &[f32], planes: usize, cells: usize) -> Self {
        let mut made = Self::filled(planes, cells, 0.0);
        for (channel, plane) in made.each_mut().enumerate() {
            if colors.len() == planes {
                plane.fill(colors[channel]);
            } else {
                let values = colors[channel..].iter().step_by(planes);
                plane
                    .iter_mut()
                    .zip(values)
                    .for_each(|(to, from)| *to = *from);
            }
        }
        made
    }

    /// The first planes as colours that each have their values side by side.
    pub(crate) fn colors(&self, planes: usize) -> Vec<f32> {
        let mut colors = vec![0.0; planes * self.cells];
        for (channel, plane) in self.each().take(planes).enumerate() {
            let places = colors[channel..].iter_mut().step_by(planes);
            places.zip(plane).for_each(|(to, from)| *to = *from);
        }
        colors
    }

    /// The same for `cells` cells, if it has only one.
    pub(crate) fn spread(self, cells: usize) -> Self {
        match self.cells == cells {
            true => self,
            false => Self::of_colors(&self.values, self.values.len(), cells),
        }
    }

    /// Adds planes of one value, until there are this many.
    pub(crate) fn extend_to(&mut self, planes: usize, value: f32) {
        self.values.resize(planes * self.cells, value);
    }

    /// Turns tints into light, and light into tints.
    pub(crate) fn invert(&mut self) {
        self.values
            .iter_mut()
            .for_each(|value| *value = 1.0 - *value);
    }

    pub(crate) fn cells(&self) -> usize {
        self.cells
    }

    pub(crate) fn get(&self, plane: usize) -> &[f32] {
        &self.values[plane * self.cells..][..self.cells]
    }

    pub(crate) fn get_mut(&mut self, plane: usize) -> &mut [f32] {
        &mut self.values[plane * self.cells..][..self.cells]
    }

    pub(crate) fn each(&self) -> impl Iterator<Item = &[f32]> {
        self.values.chunks_exact(self.cells)
    }

    pub(crate) fn each_mut(&mut self) -> impl Iterator<Item = &mut [f32]> {
        self.values.chunks_exact_mut(self.cells)
    }
}
