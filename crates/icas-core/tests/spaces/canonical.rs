//! Canonical forms, against Table 1 of the paper on non-orthogonal spaces.

use icas_core::spaces::{Canonical, LinearSpace, RgbSpace};
use icas_core::{Error, Icas, Matrix3};

use crate::{PRINTED, assert_near, assert_rows};

#[track_caller]
fn assert_reaches_icas(form: Canonical, tolerance: f64) {
    let [i, c, s] = Icas::MATRIX.0;
    let icas = if form.swaps_c_and_s() {
        [i, s, c]
    } else {
        [i, c, s]
    };
    assert_rows(form.rotation() * form.matrix(), icas, tolerance);
}

#[test]
fn shears_and_angles_match() {
    // The paper prints the angles without their signs.
    for (space, shears, angle) in [
        (LinearSpace::YUV, [-0.0227, 0.1987, 0.5458], -66.3),
        (LinearSpace::YIQ, [-0.4103, 0.5014, -0.1414], 21.2),
        (LinearSpace::YCRCB, [-0.0353, 0.4839, 0.2295], 64.4),
        // The paper's k2 and k3, 0.6069 and 0.7441, do not follow from its own matrix.
        (LinearSpace::PHOTO_YCC, [-0.0308, 0.2341, 0.4396], -66.2),
        (LinearSpace::YES, [0.0, -0.5407, 0.4310], 15.0),
        (LinearSpace::HSI, [0.0; 3], 45.0),
        (LinearSpace::OHTA, [0.0; 3], 75.0),
        (LinearSpace::ICAS, [0.0; 3], 0.0),
    ] {
        let form = space.canonical().unwrap();
        assert_near(form.shears(), shears, PRINTED);
        assert_near([form.angle_degrees()], [angle], 0.05);
        let swaps = ["YUV", "PhotoYCC", "YES", "Ohta I1I2I3"].contains(&space.name());
        assert_eq!(form.swaps_c_and_s(), swaps);
        assert_reaches_icas(form, 1e-12);
    }
}

#[test]
#[expect(clippy::approx_constant, reason = "the figures are as printed")]
fn canonical_matrices_match() {
    for (name, c1, c2) in [
        (
            "YUV",
            [-0.5134, -0.8845, 1.3979],
            [1.3177, -1.1035, -0.2142],
        ),
        ("YIQ", [1.2943, -0.1536, -1.1407], [0.5698, -1.4058, 0.8360]),
        (
            "YCrCb",
            [1.3339, -1.0739, -0.2600],
            [-0.4699, -0.9202, 1.3901],
        ),
        (
            "PhotoYCC",
            [-0.5122, -0.8855, 1.3977],
            [1.3182, -1.1026, -0.2156],
        ),
        ("YES", [1.2247, -1.2247, 0.0], [0.7071, 0.7071, -1.4142]),
    ] {
        let form = LinearSpace::named(name).unwrap().canonical().unwrap();
        let times_root_3 = Matrix3::diagonal([3f64.sqrt(); 3]) * form.matrix();
        assert_rows(times_root_3, [[1.0; 3], c1, c2], 1e-4);
    }
}

#[test]
fn the_worked_example_matches() {
    // Equation 21, which misprints its last entry as -0.5.
    let rows = [
        [0.3333; 3],
        [0.5059, -0.4073, -0.0986],
        [-0.169, -0.331, 0.5],
    ];
    assert_rows(
        LinearSpace::YCRCB.canonical().unwrap().orthogonal_matrix(),
        rows,
        1e-4,
    );
}

#[test]
fn any_space_with_a_gray_axis_reduces_to_icas() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let i = [(); 3].map(|()| random.f64());
        let [a, b, c, d] = [(); 4].map(|()| random.f64() * 2.0 - 1.0);
        let form = Canonical::new(Matrix3([i, [a, b, -a - b], [c, d, -c - d]])).unwrap();
        assert_reaches_icas(form, 1e-9);
    }
}

#[test]
fn a_rounded_matrix_is_accepted() {
    let rounded = Matrix3([
        [0.30, 0.59, 0.11],
        [0.60, -0.27, -0.32],
        [0.21, -0.52, 0.31],
    ]);
    assert_reaches_icas(Canonical::new(rounded).unwrap(), 0.02);
}

#[test]
fn matrices_without_a_canonical_form_are_refused() {
    let [y, u, v] = LinearSpace::YUV.matrix().0;
    for rows in [
        [y, u, u],
        [u, u, v],
        [[0.0; 3]; 3],
        [y, u, [f64::NAN; 3]],
        [[f64::INFINITY; 3], u, v],
    ] {
        assert_eq!(Canonical::new(Matrix3(rows)), Err(Error::SingularMatrix));
        assert_eq!(LinearSpace::new(Matrix3(rows)), Err(Error::SingularMatrix));
    }
    for rows in [
        Matrix3::IDENTITY.0,
        RgbSpace::SRGB.matrix().0,
        [u, y, v],
        [y.map(|x| -x), u, v],
    ] {
        assert_eq!(Canonical::new(Matrix3(rows)), Err(Error::NotAchromatic));
    }
}
