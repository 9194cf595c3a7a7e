//! The image's colour space, and the output intent.

use icas_profile::Press;

use super::syntax::{Objects, name, reference, text};
use super::tint::{Alternate, TintTransform};
use super::{PdfX, pdfx};
use crate::output::{Extras, Spec, compress, names};

/// The dictionary that says which press the file is for.
pub(super) fn output_intent(pdf: &mut Objects, spec: &Spec, extras: &Extras) -> String {
    let condition = text(&names::condition(spec.condition));
    let identifier = match &extras.registered_name {
        Some(name) => format!("{} /RegistryName ({})", text(name), Press::REGISTRY),
        None => condition.clone(),
    };
    // Left uncompressed: its tables hardly shrink, and would take longer than a small image.
    let channels = if spec.has_gray_profile() {
        "/N 1"
    } else {
        "/N 4"
    };
    let profile = pdfx::profile(spec, extras).map(|profile| pdf.add_stream(channels, profile));
    format!(
        "<< /Type /OutputIntent /S /GTS_PDFX /OutputConditionIdentifier {identifier} \
         /Info {condition}{} >>",
        reference("DestOutputProfile", profile)
    )
}

/// `DeviceCMYK`, `DeviceGray` with what turns ink into light, or a `DeviceN` space that names every
/// ink and spot.
pub(super) fn color_space(pdf: &mut Objects, spec: &Spec, extras: &Extras) -> String {
    let labels = names::labels_with_spots(spec.inks, &extras.spots);
    if labels == names::PROCESS {
        return "/DeviceCMYK".to_owned();
    }
    if labels == names::PROCESS[3..] {
        return "/DeviceGray /Decode [1 0]".to_owned();
    }
    // The dictionary of process inks came with PDF 1.6.
    let (alternate, process) = match pdfx::standard(extras) {
        Some(PdfX::X1a) => (Alternate::cmyk(spec, &extras.spots), ""),
        _ if spec.has_gray_profile() => (Alternate::lab(spec, &extras.spots), ""),
        _ => (
            Alternate::lab(spec, &extras.spots),
            "/Process << /ColorSpace /DeviceCMYK /Components [/Cyan /Magenta /Yellow /Black] >> ",
        ),
    };
    let space = alternate.space();
    // Viewers that simulate overprint or list the plates take each spot ink's colour from here.
    let mut colorants = String::new();
    for (index, label) in labels.iter().enumerate() {
        if names::process_index(label).is_none() || spec.has_gray_profile() {
            let ink = name(label);
            let tints = TintTransform::of_one(&alternate, labels.len(), index);
            let tints = add_function(pdf, &alternate, &tints);
            colorants += &format!("{ink} [/Separation {ink} {space} {tints} 0 R] ");
        }
    }
    let inks: Vec<String> = labels.iter().map(|label| name(label)).collect();
    let mixes = TintTransform::of_all(&alternate, labels.len());
    let mixes = add_function(pdf, &alternate, &mixes);
    let device_n = pdf.add(&format!(
        "[/DeviceN [{}] {space} {mixes} 0 R << /Colorants << {colorants}>> {process}>>]",
        inks.join(" ")
    ));
    format!("{device_n} 0 R")
}

fn add_function(pdf: &mut Objects, to: &Alternate, tints: &TintTransform) -> usize {
    let size: Vec<String> = tints.points.iter().map(usize::to_string).collect();
    let entries = format!(
        "/FunctionType 0 /Domain [{}] /Range {} /Size [{}] /BitsPerSample 16 /Filter /FlateDecode",
        vec!["0 1"; size.len()].join(" "),
        to.range(),
        size.join(" "),
    );
    let node_bytes = tints.samples.len() / tints.points.iter().product::<usize>();
    pdf.add_stream(&entries, &compress::zlib_stream(&tints.samples, node_bytes))
}
