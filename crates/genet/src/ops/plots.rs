//! A plot's way to its file.

use genet_plot::{Figure, Format};

use crate::error::{Error, Result};
use crate::output::{Output, Outputs};
use crate::request::PlotFile;

pub struct PlotOutput {
    pub output: Output,
    pub format: Format,
}

impl PlotOutput {
    pub fn claim(plot: Option<&PlotFile>, outputs: &mut Outputs) -> Result<Option<PlotOutput>> {
        plot.map(|plot| Ok(PlotOutput { output: outputs.claim(&plot.path)?, format: plot.format }))
            .transpose()
    }

    pub fn write(&self, figure: &Figure) -> Result<()> {
        self.output.write_bytes(figure.render(self.format).map_err(Error::internal)?)
    }
}
