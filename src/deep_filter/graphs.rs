//! The model's three graphs, in the ONNX runtime rten.
//!
//! Given a whole segment, each layer's result is tens of megabytes, and the time goes into moving those. So
//! the graphs take a piece at a time, which fits the processor's cache. They were not exported for that:
//! what they would begin from, zeros, is replaced by naming the nodes that hold it.

use std::sync::Arc;

use rten::{Model, ModelOptions, RunOptions, ThreadPool, Value, ValueOrView, op_registry};

use super::archive;
use super::features::{BANDS, FILTERED_BINS, Features};

/// The frames of a piece.
const PIECE: usize = 48;
/// The width of the recurrent layers, and the channels of the convolutions.
const HIDDEN: usize = 256;
const CHANNELS: usize = 64;

/// The nodes at which each recurrent layer's state goes in and comes out.
type States = &'static [[&'static str; 2]];
const OF_ENCODER: States = &[["/emb_gru/ConstantOfShape_output_0", "/emb_gru/GRU_output_1"]];
const OF_GAINS: States = &[
    ["/emb_gru/Slice_output_0", "/emb_gru/GRU_output_1"],
    ["/emb_gru/Slice_1_output_0", "/emb_gru/GRU_1_output_1"],
];
const OF_FILTERS: States = &[
    ["/df_gru/gru/Slice_output_0", "/df_gru/gru/GRU_output_1"],
    ["/df_gru/gru/Slice_1_output_0", "/df_gru/gru/GRU_1_output_1"],
];

pub(super) struct Graphs {
    encoder: Model,
    for_gains: Model,
    for_filters: Model,
}

impl Graphs {
    pub fn load(archive: &[u8]) -> Option<Self> {
        // The other operators would only swell the page's module.
        let mut options = ModelOptions::with_ops(op_registry!(
            Add,
            Cast,
            Concat,
            ConstantOfShape,
            Conv,
            ConvTranspose,
            Einsum,
            GRU,
            Gather,
            MatMul,
            Mul,
            Pad,
            Relu,
            Reshape,
            Shape,
            Sigmoid,
            Slice,
            Squeeze,
            Tanh,
            Transpose,
            Unsqueeze
        ));
        // Optimising would fold the nodes of the first states into constants.
        options.prepack_weights(true).enable_optimization(false);
        let files = archive::members(archive, ["enc.onnx", "erb_dec.onnx", "df_dec.onnx"])?;
        let [encoder, for_gains, for_filters] = files.map(|file| options.load(file).ok());
        Some(Self { encoder: encoder?, for_gains: for_gains?, for_filters: for_filters? })
    }

    /// The gains by frame and band, and the filters by frame, bin, tap and part.
    pub fn run(&self, features: &Features) -> Option<(Vec<f32>, Vec<f32>)> {
        // The segments of a recording already run side by side.
        let pool = Arc::new(ThreadPool::with_num_threads(1));
        pool.run(|| self.run_in(&pool, features))
    }

    fn run_in(&self, pool: &Arc<ThreadPool>, features: &Features) -> Option<(Vec<f32>, Vec<f32>)> {
        let mut encoder = Running::new(&self.encoder, OF_ENCODER, pool)?;
        let mut for_gains = Running::new(&self.for_gains, OF_GAINS, pool)?;
        let mut for_filters = Running::new(&self.for_filters, OF_FILTERS, pool)?;
        let mut old_levels = History::new(1, 2, BANDS);
        let mut old_bins = History::new(2, 2, FILTERED_BINS);
        let mut old_c0 = History::new(CHANNELS, 4, FILTERED_BINS);
        let (mut gains, mut filters) = (Vec::new(), Vec::new());
        let flat = |value: Value| Some(value.into_shape_vec::<f32, 4>().ok()?.1);

        let [re, im] = features.bins.each_ref().map(|part| part.chunks(PIECE * FILTERED_BINS));
        for ((levels, re), im) in features.levels.chunks(PIECE * BANDS).zip(re).zip(im) {
            let inputs = vec![
                ("/erb_conv0/0/Pad_output_0", old_levels.before(levels)?.into()),
                ("/df_conv0/0/Pad_output_0", old_bins.before(&[re, im].concat())?.into()),
            ];
            let [e0, e1, e2, e3, embedding, c0] =
                encoder.step(inputs, ["e0", "e1", "e2", "e3", "emb", "c0"])?;
            let inputs = vec![
                ("emb", (&embedding).into()),
                ("/df_convp/df_convp.0/Pad_output_0", old_c0.before(&flat(c0)?)?.into()),
            ];
            let [piece] = for_filters.step(inputs, ["coefs"])?;
            filters.extend(flat(piece)?);
            let inputs = [("emb", embedding), ("e0", e0), ("e1", e1), ("e2", e2), ("e3", e3)];
            let [piece] =
                for_gains.step(inputs.map(|(name, it)| (name, it.into())).into(), ["m"])?;
            gains.extend(flat(piece)?);
        }
        Some((gains, filters))
    }
}

/// A graph, with the states that its last piece left.
struct Running<'a> {
    model: &'a Model,
    nodes: States,
    states: Vec<Value>,
    options: RunOptions,
}

impl<'a> Running<'a> {
    fn new(model: &'a Model, nodes: States, pool: &Arc<ThreadPool>) -> Option<Self> {
        let zeros = Value::from_shape([1, 1, HIDDEN], vec![0.0_f32; HIDDEN]).ok()?;
        let options = RunOptions::default().with_thread_pool(Some(pool.clone()));
        Some(Self { model, nodes, states: vec![zeros; nodes.len()], options })
    }

    fn step<const N: usize>(
        &mut self,
        inputs: Vec<(&str, ValueOrView)>,
        outputs: [&str; N],
    ) -> Option<[Value; N]> {
        let Self { model, nodes, states, options } = self;
        let carried =
            nodes.iter().zip(states.drain(..)).map(|(names, state)| (names[0], state.into()));
        let inputs = inputs
            .into_iter()
            .chain(carried)
            .map(|(name, value)| Some((model.find_node(name)?, value)));
        let inputs = inputs.collect::<Option<_>>()?;
        let names = outputs.into_iter().chain(nodes.iter().map(|names| names[1]));
        let outputs: Vec<_> = names.map(|name| model.find_node(name)).collect::<Option<_>>()?;
        let mut results = model.run(inputs, &outputs, Some(options.clone())).ok()?;
        *states = results.split_off(N);
        results.try_into().ok()
    }
}

/// The last frames of each channel, which a convolution needs before the next piece.
struct History {
    channels: Vec<Vec<f32>>,
    width: usize,
}

impl History {
    fn new(channels: usize, frames: usize, width: usize) -> Self {
        Self { channels: vec![vec![0.0; frames * width]; channels], width }
    }

    /// A `piece`, by channel and frame, with those frames before it.
    fn before(&mut self, piece: &[f32]) -> Option<Value> {
        let count = self.channels.len();
        let mut joined = Vec::with_capacity(piece.len() + count * self.channels[0].len());
        for (old, new) in self.channels.iter_mut().zip(piece.chunks(piece.len() / count)) {
            joined.extend_from_slice(old);
            joined.extend_from_slice(new);
            let start = joined.len() - old.len();
            old.copy_from_slice(&joined[start..]);
        }
        Value::from_shape([1, count, joined.len() / count / self.width, self.width], joined).ok()
    }
}
