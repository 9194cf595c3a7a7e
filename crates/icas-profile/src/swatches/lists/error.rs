//! Why a colour, or a list of them, cannot be read.

/// Why a text is not a colour. Each variant holds the text, or enough of it to find it by.
#[derive(Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ColorError {
    /// It is in no known notation.
    #[error("{0:?} is not a colour; write '#ff6600', 255,102,0 or 'lab(63,58,72)'")]
    Unknown(String),
    /// It has the wrong digits for a hex colour.
    #[error(
        "{0:?} is not a hex colour; write # and six digits (a spreadsheet drops leading zeros without the #)"
    )]
    Hex(String),
    /// One of its values is not a number.
    #[error("{0:?} is not a number")]
    Number(String),
    /// Its values are not 8-bit codes.
    #[error(
        "{0} is not RGB in whole numbers from 0 to 255; if it is Lab, write lab(L,a,b) or give the list a header of L,a,b"
    )]
    Rgb(String),
    /// Its values are fractions from 0 to 1.
    #[error("{0} could be RGB from 0 to 1 or from 0 to 255; give values from 0 to 255")]
    RgbScale(String),
    /// Its values of the kind named may be fractions from 0 to 1.
    #[error("{0} could be {1} from 0 to 1 or from 0 to 100; give values from 0 to 100")]
    Scale(String, &'static str),
    /// Its values are not dot areas.
    #[error("{0} is not CMYK in percent, from 0 to 100")]
    Cmyk(String),
    /// No surface has this colour.
    #[error("{0} is not a real colour; L* runs from 0 to 100, and a* and b* stay within ±200")]
    Unreal(String),
}

/// Why a list cannot be read. The caller adds the file's name.
#[derive(Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum ListError {
    /// The file holds something other than text.
    #[error("this is not a text file; save the list as CSV")]
    NotText,
    /// The file has no rows of colours.
    #[error(
        "the list holds no colours; give one a row, under a header such as name,hex or name,L,a,b"
    )]
    Empty,
    /// There is not enough memory for all the colours.
    #[error("there is not enough memory for a list this long; split it")]
    TooLong,
    /// The file ends inside a table or a row.
    #[error("the file is cut short; copy or export it again")]
    CutShort,
    /// A CGATS table has more or fewer rows than it says. All are read, with this as a notice.
    #[error(
        "the file says that it has {promised} colours, but it has {rows}; correct NUMBER_OF_SETS, or export it again"
    )]
    Count {
        /// What the file says.
        promised: usize,
        /// What it has.
        rows: usize,
    },
    /// A library of swatches is damaged.
    #[error(transparent)]
    Library(crate::swatches::SwatchError),
    /// The row on this line, counted from 1, is wrong.
    #[error("line {0}: {1}")]
    Line(usize, RowError),
}

/// What is wrong with one row of a list.
#[derive(Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum RowError {
    /// Its colour cannot be read.
    #[error(transparent)]
    Value(#[from] ColorError),
    /// A quoted cell runs on to the end of the file.
    #[error("a quotation mark is never closed; close or remove it")]
    OpenQuote,
    /// It is far longer than a spreadsheet's row.
    #[error("the row is far too long; give each colour a line of its own")]
    TooLong,
    /// Two columns of the header have this meaning.
    #[error("two columns mean {0:?}; rename or remove one")]
    Twice(String),
    /// It has this many cells, and the header has that many.
    #[error("the row has {0} cells, but the header has {1}; quote any cell that holds a comma")]
    TooManyCells(usize, usize),
    /// It has this many values, and its CGATS table has that many fields.
    #[error("the row has {0} values for {1} fields; put a name that holds spaces in double quotes")]
    Fields(usize, usize),
    /// Its CGATS table has no colour values.
    #[error("the colours have no LAB_L, LAB_A and LAB_B; export them with Lab values")]
    NoLab,
    /// Its Lab or XYZ values are for the illuminant or observer named, and it has no spectrum.
    #[error("the colour is stated for {0}; export it for D50 and the 2° observer, or with spectra")]
    Colorimetry(String),
    /// It has only a recipe, with this ink beside CMYK.
    #[error("the recipe has {0:?} beside CMYK, so its colour is not known; give its Lab values")]
    OtherInk(String),
    /// It has only some of a colour's values.
    #[error("one of the colour's values is missing; fill it in")]
    Incomplete,
    /// Its hex value and its RGB values are these two colours.
    #[error("the hex value is {0}, but R, G and B give {1}; correct one of them")]
    Disagree(String, String),
    /// It holds a colour, but comes before the header.
    #[error("this colour is above the header; move it below")]
    AboveHeader,
    /// Its cells for a colour are all empty.
    #[error("the row has no colour; give it one or remove it")]
    NoColor,
    /// There is no header, and the row is not plainly a name and a colour.
    #[error(
        "the row is not a name and one colour; add a header such as name,hex or name,R,G,B or name,L,a,b"
    )]
    Shape,
    /// There is no header to say what these three numbers are.
    #[error("{0} could be RGB or Lab; add a header (R,G,B or L,a,b)")]
    RgbOrLab(String),
}
