//! A figure for a paper: a vector PDF of a column's width, and the LaTeX float that holds it and its caption.

use svg2pdf::{ConversionOptions, PageOptions, usvg};

use super::Figure;
use super::layout::Form;
use super::render::{DrawError, failed};
use crate::report::table::latex_text;

/// Pixels to an inch. The column form is then 240 points wide, and its ticks are set in about 8 points.
const DENSITY: f32 = 102.0;

impl Figure {
    /// The font is embedded.
    pub fn pdf(&self) -> Result<Vec<u8>, DrawError> {
        let mut options = usvg::Options::default();
        options.fontdb_mut().load_font_data(dejavu::sans::regular().to_vec());
        let drawing = usvg::Tree::from_str(&self.svg_as(Form::Column)?, &options).map_err(failed)?;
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
