//! The floor under an iteration's cost: realfft on rustfft, and nothing else.

/// Transforms one frame of `size` samples forward and back, `count` times.
#[unsafe(no_mangle)]
pub extern "C" fn fft_pairs(size: usize, count: u32) -> f32 {
    let mut planner = realfft::RealFftPlanner::<f32>::new();
    let (forward, inverse) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
    // Zeros cost what any normal numbers do, and need no rescaling between rounds.
    let mut frame = std::hint::black_box(forward.make_input_vec());
    let mut spectrum = forward.make_output_vec();
    let mut scratch = forward.make_scratch_vec();
    scratch.append(&mut inverse.make_scratch_vec());
    for _ in 0..count {
        forward.process_with_scratch(&mut frame, &mut spectrum, &mut scratch).unwrap();
        inverse.process_with_scratch(&mut spectrum, &mut frame, &mut scratch).unwrap();
    }
    frame[0]
}
