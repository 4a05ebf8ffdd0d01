use std::io::{self, BufWriter, Write};

use dpfs::denoise::Progress;

type Column = (&'static str, fn(&Progress) -> Option<f64>);

/// A figure that an iteration does not have is left empty.
const COLUMNS: &[Column] = &[
    ("isnr", |row| row.isnr),
    ("dx", |row| (row.iteration > 0).then_some(row.step.dx)),
    ("dy", |row| (row.iteration > 0).then_some(row.step.dy)),
    ("dz", |row| (row.iteration > 0).then_some(row.step.dz)),
    ("moved", |row| Some(row.step.moved.into())),
    ("alpha", |row| row.step.alpha),
    ("rho", |row| row.step.rho),
    ("accepted_trial", |row| row.step.accepted_trial.map(f64::from)),
    ("inner_iterations", |row| Some(row.step.inner_iterations.into())),
    ("objective", |row| Some(row.diagnostics?.objective)),
    ("lagrangian", |row| Some(row.diagnostics?.lagrangian)),
    ("energy", |row| row.diagnostics?.energy),
    ("merit", |row| row.diagnostics?.merit),
    ("kkt_x", |row| Some(row.diagnostics?.residuals[0])),
    ("kkt_y", |row| Some(row.diagnostics?.residuals[1])),
    ("kkt_z", |row| Some(row.diagnostics?.residuals[2])),
    ("gap", |row| Some(row.diagnostics?.gap)),
];

/// It is there only on request, since a script may count the columns.
const ESTIMATE: Column = ("estimated_isnr", |row| row.estimated_isnr);

/// A CSV file with a row for each iteration of each segment.
pub struct Trace<W: Write> {
    sink: BufWriter<W>,
    columns: Vec<Column>,
    segments: usize,
}

impl<W: Write> Trace<W> {
    pub fn new(sink: W, has_estimate: bool) -> Self {
        let columns = COLUMNS.iter().copied().chain(has_estimate.then_some(ESTIMATE)).collect();
        Self { sink: BufWriter::new(sink), columns, segments: 0 }
    }

    pub fn add_segment(&mut self, rows: &[Progress]) -> io::Result<()> {
        if self.segments == 0 {
            let names: Vec<_> = self.columns.iter().map(|(name, _)| *name).collect();
            writeln!(self.sink, "iteration,segment,{}", names.join(","))?;
        }
        for row in rows {
            let cell = |(_, value): &Column| value(row).map(|v| v.to_string()).unwrap_or_default();
            let cells: Vec<_> = self.columns.iter().map(cell).collect();
            writeln!(self.sink, "{},{},{}", row.iteration, self.segments, cells.join(","))?;
        }
        self.segments += 1;
        self.sink.flush()
    }
}
