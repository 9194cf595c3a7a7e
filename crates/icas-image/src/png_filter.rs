//! PNG's filters, which PDF calls predictors. Each stores a byte as its difference from a guess.

/// The filters, by the byte that starts a row.
pub const SUB: u8 = 1;
pub const UP: u8 = 2;
pub const AVERAGE: u8 = 3;
pub const PAETH: u8 = 4;

/// Appends each byte's difference from the pixel on its left, which is also TIFF's predictor.
pub fn differences(row: &[u8], pixel_bytes: usize, out: &mut Vec<u8>) {
    let (first, rest) = row.split_at(pixel_bytes);
    out.extend_from_slice(first);
    out.extend(rest.iter().zip(row).map(difference));
}

/// Appends a row under the filter [`SUB`].
pub fn sub(row: &[u8], pixel_bytes: usize, out: &mut Vec<u8>) {
    out.push(SUB);
    differences(row, pixel_bytes, out);
}

/// Appends a row under the filter [`UP`].
pub fn up(row: &[u8], above: &[u8], out: &mut Vec<u8>) {
    out.push(UP);
    out.extend(row.iter().zip(above).map(difference));
}

fn difference((byte, guess): (&u8, &u8)) -> u8 {
    byte.wrapping_sub(*guess)
}

/// Restores a row of pixels of `step` bytes. `None` if the filter is unknown.
pub fn undo(filter: u8, row: &mut [u8], above: &[u8], step: usize) -> Option<()> {
    /// Adds what `predict` makes of the bytes to the left, above, and above to the left.
    fn add(row: &mut [u8], above: &[u8], step: usize, predict: impl Fn(i16, i16, i16) -> i16) {
        for at in 0..row.len() {
            let (left, corner) = match at.checked_sub(step) {
                Some(before) => (row[before], above[before]),
                None => (0, 0),
            };
            let predicted = predict(left.into(), above[at].into(), corner.into());
            row[at] = row[at].wrapping_add(predicted as u8);
        }
    }
    match filter {
        SUB => add(row, above, step, |left, _, _| left),
        UP => add(row, above, step, |_, up, _| up),
        AVERAGE => add(row, above, step, |left, up, _| (left + up) / 2),
        PAETH => add(row, above, step, paeth),
        _ => {}
    }
    (filter <= PAETH || row.is_empty()).then_some(())
}

fn paeth(left: i16, up: i16, corner: i16) -> i16 {
    let distance = |value: i16| (left + up - corner - value).abs();
    if distance(left) <= distance(up) && distance(left) <= distance(corner) {
        left
    } else if distance(up) <= distance(corner) {
        up
    } else {
        corner
    }
}
