//! A figure for a paper: a vector PDF of a column's width, and the LaTeX float that holds it and its caption.

use svg2pdf::{ConversionOptions, PageOptions};

use super::Figure;
use super::layout::Form;
use super::render::{DrawError, failed};
use crate::report::table::latex_text;

/// Pixels to an inch. The column form is then 240 points wide, and its ticks are set in about 8 points.
const DENSITY: f32 = 102.0;

impl Figure {
    /// The font is embedded.
    pub fn pdf(&self) -> Result<Vec<u8>, DrawError> {
        let drawing = self.typeset(Form::Column)?;
        svg2pdf::to_pdf(&drawing, ConversionOptions::default(), PageOptions { dpi: DENSITY }).map_err(failed)
    }

    pub fn latex(&self) -> String {
        let Self { name, title, caption, .. } = self;
        format!(
            "% Needs \\usepackage{{graphicx}}, and {name}.pdf where it looks for pictures.\n\
             \\begin{{figure}}[tbp]\n\\centering\n\
             \\includegraphics[width=\\columnwidth,height=0.75\\textheight,keepaspectratio]{{{name}.pdf}}\n\
             \\caption{{{}. {}}}\n\\label{{fig:{name}}}\n\\end{{figure}}\n",
            latex_text(title),
            latex_text(caption)
        )
    }
}
