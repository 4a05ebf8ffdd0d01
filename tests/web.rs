//! The bindings and the SIMD build, in a browser's worker: `wasm-pack test --headless`.
#![cfg(all(target_arch = "wasm32", feature = "web"))]

use dpfs::denoise::{Clip, Denoiser, Method, Model, Noise, Parameter, Settings, isnr};
use dpfs::internal::api::{JsSettings, denoise, denoise_channels};
use dpfs::internal::load_voice_model;
use js_sys::{Float32Array, JSON};
use wasm_bindgen::{JsCast, JsError, JsValue};
use wasm_bindgen_test::{wasm_bindgen_test, wasm_bindgen_test_configure};

wasm_bindgen_test_configure!(run_in_dedicated_worker);

const RATE: u32 = 16_000;

/// A note that comes and goes, clean and with white noise.
fn clips() -> (Clip, Clip) {
    let note = |n: u32| (n as f32 * 0.2).sin() * (n as f32 * 0.0008).sin().max(0.0) * 0.4;
    let clean = Clip::new((0..24_000).map(note).collect(), 1, RATE).unwrap();
    let noisy = Noise::White.added_to(&clean, 0.02, 5).unwrap();
    (clean, noisy)
}

fn settings(json: &str) -> Option<JsSettings> {
    Some(JSON::parse(json).unwrap().unchecked_into())
}

fn message<T>(result: Result<T, JsError>) -> String {
    let error: js_sys::Error = JsValue::from(result.err().unwrap()).into();
    error.message().into()
}

#[wasm_bindgen_test]
fn both_models_remove_noise() {
    let (clean, noisy) = clips();
    for given in [None, settings(r#"{"model": "paper", "iterations": 60}"#)] {
        let samples = denoise(noisy.samples().to_vec(), RATE, given).unwrap();
        let result = Clip::new(samples, 1, RATE).unwrap();
        assert!(isnr(&clean, &noisy, &result).unwrap() > 7.0);
    }
}

#[wasm_bindgen_test]
fn every_method_reports_the_isnr_of_its_output() {
    let (clean, noisy) = clips();
    for &method in Method::ALL {
        let mut settings =
            Settings::for_model(Model::Paper).with(Parameter::Iterations, 20.0).unwrap();
        settings.method = method;
        let mut run = Denoiser::new(&noisy, &settings).unwrap().with_reference(&clean).unwrap();
        let reported = run.by_ref().last().unwrap().isnr.unwrap();
        assert!(reported > 4.0);
        assert!((reported - isnr(&clean, &noisy, &run.output()).unwrap()).abs() < 1e-3);
    }
}

#[wasm_bindgen_test]
fn channels_come_back_apart_and_no_reduction_changes_nothing() {
    let (clean, noisy) = clips();
    let channels = vec![Float32Array::from(clean.samples()), noisy.samples().into()];
    let result = denoise_channels(channels, RATE, settings(r#"{"reduction": 0}"#)).unwrap();
    assert!(result[0].to_vec() == clean.samples() && result[1].to_vec() == noisy.samples());
}

#[wasm_bindgen_test]
fn errors_name_their_cause() {
    let refusal = |json| message(denoise(vec![0.0; 9], RATE, settings(json)));
    assert_eq!(refusal(r#"{"r2": 1}"#), "r2 must be a number from 0 to 0.99, not 1");
    assert_eq!(refusal(r#"{"r2": "high"}"#), "r2 must be a number");
    assert_eq!(refusal("2"), "the settings must be an object");
    assert!(refusal(r#"{"volume": 1}"#).contains(r#"no setting called "volume""#));
    assert!(message(denoise(vec![f32::NAN], RATE, None)).contains("NaN"));
    assert!(message(denoise(vec![0.0], 0, None)).contains("0 Hz"));
    let ragged = vec![Float32Array::new_with_length(1), Float32Array::new_with_length(3)];
    assert!(message(denoise_channels(ragged, RATE, None)).contains("equal lengths"));
}

#[wasm_bindgen_test]
fn the_voice_model_works_once_it_is_handed_over() {
    let hiss =
        Noise::White.added_to(&Clip::new(vec![0.0; 48_000], 1, RATE).unwrap(), 0.1, 1).unwrap();
    let stroke = |(n, v): (usize, &f32)| v * (0.01 + (-((n % 3100) as f32) / 130.0).exp());
    let strokes: Vec<f32> = hiss.samples().iter().enumerate().map(stroke).collect();
    let left = || {
        let samples = denoise(strokes.clone(), RATE, settings(r#"{"content": "voice"}"#)).unwrap();
        Clip::new(samples, 1, RATE).unwrap().rms()
    };
    let without = left();
    assert!(message(load_voice_model(b"<!doctype html>")).contains("not the voice model"));
    let network = include_bytes!("../src/restore/voice/net/weights.rnn");
    load_voice_model(&[&network[..], include_bytes!("../src/restore/voice/guide.bin")].concat())
        .unwrap();
    assert!(left() < 0.5 * without);
}
