//! Writes the built-in press files: `fit-presses DATA_FOLDER OUTPUT_FOLDER [PRESS...]`.
//!
//! The data folder holds the files that [`PRESSES`] names. Without names, every press is fitted.

use std::error::Error;
use std::fs;
use std::path::Path;

use icas_profile::{Fit, Measurements};

struct BuiltIn {
    name: &'static str,
    file: &'static str,
    /// How many of the file's inks to keep.
    inks: usize,
    description: &'static str,
    /// The report that must be named as the source of the data, if its terms ask for that.
    report: Option<&'static str>,
}

const PRESSES: [BuiltIn; 10] = [
    BuiltIn {
        name: "fogra39",
        file: "FOGRA39L.txt",
        inks: 4,
        description: "Offset on coated paper, ISO 12647-2:2004 (FOGRA39)",
        report: None,
    },
    BuiltIn {
        name: "fogra51",
        file: "FOGRA51.txt",
        inks: 4,
        description: "Offset on premium coated paper, ISO 12647-2:2013 (FOGRA51)",
        report: None,
    },
    BuiltIn {
        name: "fogra52",
        file: "FOGRA52.txt",
        inks: 4,
        description: "Offset on wood-free uncoated paper, ISO 12647-2:2013 (FOGRA52)",
        report: None,
    },
    BuiltIn {
        name: "fogra55",
        file: "FOGRA55.txt",
        inks: 7,
        description: "Seven-ink exchange space with orange, green and violet (FOGRA55)",
        report: None,
    },
    BuiltIn {
        name: "hexachrome",
        file: "FOGRA55.txt",
        inks: 6,
        description: "Six inks, fitted to the CMYKOG rows of FOGRA55. These are not Pantone's inks: a shop that prints with those gives its own measurements",
        report: None,
    },
    BuiltIn {
        name: "fogra47",
        file: "FOGRA47L.txt",
        inks: 4,
        description: "Offset on uncoated white paper, ISO 12647-2:2004 (FOGRA47)",
        report: None,
    },
    BuiltIn {
        name: "gracol2006",
        file: "TR006.ti3",
        inks: 4,
        description: "Sheet-fed offset on grade 1 coated paper, GRACoL 2006 (CGATS TR 006)",
        report: Some("ANSI/CGATS/GRACoL TR 006-2007"),
    },
    BuiltIn {
        name: "swop2006-3",
        file: "TR003.ti3",
        inks: 4,
        description: "Web offset on grade 3 coated paper, SWOP 2006 (CGATS TR 003)",
        report: Some("ANSI/CGATS/SWOP TR 003-2007"),
    },
    BuiltIn {
        name: "swop2006-5",
        file: "TR005.ti3",
        inks: 4,
        description: "Web offset on grade 5 coated paper, SWOP 2006 (CGATS TR 005)",
        report: Some("ANSI/CGATS/SWOP TR 005-2007"),
    },
    BuiltIn {
        name: "snap",
        file: "TR002.ti3",
        inks: 4,
        description: "Coldset offset on newsprint, SNAP (CGATS TR 002)",
        report: Some("ANSI CGATS/SNAP TR 002-2007"),
    },
];

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let [data, output, names @ ..] = arguments.as_slice() else {
        return Err("usage: fit-presses DATA_FOLDER OUTPUT_FOLDER [PRESS...]".into());
    };
    let is_known = |name: &std::ffi::OsString| PRESSES.iter().any(|press| name == press.name);
    if let Some(name) = names.iter().find(|name| !is_known(name)) {
        return Err(format!("there is no built-in press named {name:?}").into());
    }
    for press in PRESSES {
        if names.is_empty() || names.iter().any(|name| name == press.name) {
            press.write(data.as_ref(), output.as_ref())?;
        }
    }
    Ok(())
}

impl BuiltIn {
    fn write(&self, data: &Path, output: &Path) -> Result<(), Box<dyn Error>> {
        let path = data.join(self.file);
        let bytes = fs::read(&path).map_err(|cause| format!("{}: {cause}", path.display()))?;
        let all = Measurements::parse(&bytes)?;
        let measurements = if self.inks < all.ink_names().len() {
            first_inks(&all, self.inks)?
        } else {
            all.clone()
        };
        let maker = all.originator().ok_or("the data does not name its maker")?;
        let credit = match self.report {
            Some(report) => format!("{maker}: {report}, copyright 2007 by NPES"),
            None => maker.into(),
        };
        let press = Fit::new(&measurements)?.press;
        // A press of fewer inks than its data is not the registered condition, but takes its limit.
        let limit = press.ink_limit();
        let press = press
            .with_ink_limit(limit)?
            .named(self.name, self.description)
            .credited(&credit);
        println!(
            "{}: {limit} {:?} {:?} {:?}",
            self.name,
            press.fit_error(),
            press.warnings(),
            press.misread_warning()
        );
        let path = output.join(self.name).with_extension("press");
        Ok(fs::write(path, press.to_bytes())?)
    }
}

/// The patches that use only the first `inks` inks.
fn first_inks(all: &Measurements, inks: usize) -> Result<Measurements, Box<dyn Error>> {
    let mut patches = all.patches().to_vec();
    patches.retain_mut(|patch| patch.inks.drain(inks..).all(|area| area == 0.0));
    Ok(Measurements::new(
        all.ink_names()[..inks].to_vec(),
        patches,
    )?)
}
